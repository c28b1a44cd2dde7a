"""From a result back to the files that its request was imported from."""
