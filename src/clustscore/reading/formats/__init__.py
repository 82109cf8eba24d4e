"""File formats, one to a module. Each declares a `Format`, and `known` lists them."""
