"""What is found about predictions, trees, indices and methods, as plain data."""
