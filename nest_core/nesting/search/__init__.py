"""The default method: an overlap-minimising search on compiled kernels. See docs/search.md."""
