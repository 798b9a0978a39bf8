"""The formats in which a cell has a look as well as a value, and one model that they all fill."""
