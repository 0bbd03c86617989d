"""Data augmentation, for both networks and for the benchmark's synthetic cases."""
