"""Containers and files, as labellings."""
