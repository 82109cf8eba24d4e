"""The properties of an index, and the search for counterexamples to them."""
