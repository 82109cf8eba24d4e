"""What all file formats share: their interface, text decoding, and the layout of a table."""
