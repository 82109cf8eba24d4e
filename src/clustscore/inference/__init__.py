"""How sure a score is. The points are treated as sampled, and the fitted clustering as fixed."""
