"""From the whole objective down to problems in which each route has its own cost."""
