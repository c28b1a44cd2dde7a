"""A live result in a controller's words: what to do, and which flights wait."""
