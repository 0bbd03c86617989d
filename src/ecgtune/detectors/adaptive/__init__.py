"""The default detector: wavelet candidates, rated in their context and chosen by rhythm."""
