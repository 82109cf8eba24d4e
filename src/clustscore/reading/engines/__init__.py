"""Carry a plan out. Nothing here decides how a file is read."""
