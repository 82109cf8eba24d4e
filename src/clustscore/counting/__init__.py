"""Paired labels, frames and matrices, counted into the table."""
