"""The Index type and the catalogue, with a file for each family."""
