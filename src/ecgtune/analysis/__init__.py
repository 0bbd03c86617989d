"""A recording, analysed once into arrays."""
