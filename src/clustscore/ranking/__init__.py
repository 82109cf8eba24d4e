"""Scores across data sets, as a ranking of methods."""
