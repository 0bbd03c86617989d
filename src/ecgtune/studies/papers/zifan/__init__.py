"""Zifan et al. (2006): piecewise derivative dynamic time warping."""
