"""The LP over all routes, which gives the lower bound and guides the rounding."""
