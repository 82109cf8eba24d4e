"""What a table says: the scores, the matching, and the account of each cluster and group."""
