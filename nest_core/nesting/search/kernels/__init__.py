"""The compiled inner loops. They work in whole cells of the grid and allocate nothing."""
