"""The detector `adaptive`: wavelet candidates, rated in their context and chosen by rhythm."""
