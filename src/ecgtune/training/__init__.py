"""Fitting each method to annotated recordings."""
