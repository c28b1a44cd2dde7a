"""From the LP's fractional solution to plans: by an integer program, or by a sweep."""
