"""Which times a flight may move to, and the judge of those that it has moved to."""
