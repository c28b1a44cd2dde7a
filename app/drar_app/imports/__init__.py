"""`drar import` over HTTP. `choices` lists all that an upload may hold."""
