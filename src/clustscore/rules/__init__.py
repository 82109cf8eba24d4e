"""The options that say what labels mean, and how each changes the counted table."""
