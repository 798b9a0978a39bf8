"""One module or folder for each input format. Each turns a file into grids of cells."""
