"""Dendrograms against a reference."""
