"""Containers as labellings: a label, or a set of them, for each point."""
