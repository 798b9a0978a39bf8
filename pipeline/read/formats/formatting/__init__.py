"""How a cell's formatting changes its meaning, whatever the file's format."""
