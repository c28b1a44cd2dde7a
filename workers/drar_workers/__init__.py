"""Workers: they claim a job, call the library and store the result."""
