"""How sure a score is: intervals, differences, chance levels and extrapolation."""
