"""Findings as text, HTML, JSON and CSV.

Each kind has an outline, a list of paragraphs and tables, from which the terminal, the notebook
and the page are all drawn.
"""
