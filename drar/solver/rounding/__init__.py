"""Three ways from the relaxation to a routing: local search, negotiation and a MIP."""
