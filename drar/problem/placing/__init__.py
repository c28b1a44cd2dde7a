"""Where the checks of given routes can go. The search for routes is elsewhere."""
