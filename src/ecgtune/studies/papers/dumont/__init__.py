"""Dumont, Hernández and Carrault (2005, 2010): a wavelet delineator tuned by evolution."""
