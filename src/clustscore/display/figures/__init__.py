"""Matplotlib drawings of findings, for `clustscore.plot` and for pages."""
