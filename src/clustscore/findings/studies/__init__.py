"""What follows from a study's rows: settings, cells, the ranking and the two claims."""
