"""The HTTP API, job storage, settings and the command line."""
