"""The day of operations: what has happened, and when flights can leave from here on."""
