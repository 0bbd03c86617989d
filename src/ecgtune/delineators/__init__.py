"""Marks from a signal and its beats."""
