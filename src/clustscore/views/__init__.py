"""The ways in which an index sees a table: as two partitions, as mentions, or as covers."""
