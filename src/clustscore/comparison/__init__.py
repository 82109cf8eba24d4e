"""compare(): the scores, the matching and the account of each cluster."""
