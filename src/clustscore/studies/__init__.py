"""From runs in files, in memory or in a table of scores to the rows of a study."""
