"""Pattern files, from bytes to lines and words. Each format has a folder, with `read(path, options) -> Pattern`."""
