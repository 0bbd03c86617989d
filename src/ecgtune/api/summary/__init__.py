"""`summarize`: one row for a recording, and whether to trust it."""
