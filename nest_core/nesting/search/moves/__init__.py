"""Laying and moving copies: the threads, and the kernels as each of them calls them."""
