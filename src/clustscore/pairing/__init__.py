"""Which label on one side belongs with which on the other."""
