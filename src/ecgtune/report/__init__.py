"""The report of a long recording: one HTML page, with no script and nothing to fetch."""
