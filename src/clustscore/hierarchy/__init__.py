"""Dendrograms against a reference."""

from importlib import import_module

# Pickles of 0.1 look for Cuts here.
__getattr__ = import_module("clustscore.pickles.retired").earlier_name
