"""Tells clients that their jobs have ended, after Standard Webhooks.

The commit that ends a job adds a row to the `outbox`. The `courier`, in each API, takes the rows
that are due to the client's `receiver`, as fast as `pacing` allows. So a worker neither waits for
a receiver nor knows of any.
"""
