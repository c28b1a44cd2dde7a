"""A first routing, or the rules that allow none."""
