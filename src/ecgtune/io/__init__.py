"""Recordings in, marks out."""
