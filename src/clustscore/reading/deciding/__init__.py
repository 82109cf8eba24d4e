"""How to read the files: one plain value, with a reason for each choice."""
