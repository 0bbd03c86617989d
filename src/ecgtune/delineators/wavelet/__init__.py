"""The wavelet delineator of Martínez et al. (2004), as extended by Dumont et al. (2010)."""
