"""Work on whole requests, in processes apart from the API's: checks, evaluations, reports."""
