"""The paper's ten properties, and the search for counterexamples to them."""
