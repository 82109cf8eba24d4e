"""Parquet and Feather, whose columns have the types of Arrow."""
