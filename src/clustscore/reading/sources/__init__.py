"""An opened file as named columns, whatever its format."""
