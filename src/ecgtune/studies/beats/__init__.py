"""Training the beat detectors that ship, and comparing them with others."""
