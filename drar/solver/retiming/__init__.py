"""Moving flights in time: what ties their shifts together, and local search on those."""
