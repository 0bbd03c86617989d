"""Search over any bounded parameter space. Nothing here knows of ECGs."""
