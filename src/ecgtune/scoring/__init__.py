"""Marks against reference marks: matching, statistics and costs."""
