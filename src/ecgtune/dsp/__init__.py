"""Resampling, filters and wavelet transforms."""
