"""Thousands of recordings in one run: `make cohort`."""
