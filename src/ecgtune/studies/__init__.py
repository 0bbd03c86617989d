"""The steps of the workflow: one folder for each paper."""
