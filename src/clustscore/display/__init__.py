"""Results as text, HTML, JSON and CSV.

Each result has one outline, from which the terminal, the notebook and the page are all drawn.
"""
