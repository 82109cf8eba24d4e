"""File formats, one to a module. Each turns a file into a `Source`; `opening` lists them."""
