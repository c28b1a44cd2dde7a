"""The routes that obey the rules, as the paths of an acyclic graph."""
