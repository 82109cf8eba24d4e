"""The table of counts, its rules, and the views of it that the indices read."""
