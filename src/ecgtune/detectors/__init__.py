"""Beats from a signal."""
