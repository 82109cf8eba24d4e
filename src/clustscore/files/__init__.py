"""Label files into tables."""
