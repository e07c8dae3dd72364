"""A module for each page of the window, and for each picture or table that only one page has."""
