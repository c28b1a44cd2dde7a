"""Jobs: a request that is stored, solved by a worker and fetched later."""
