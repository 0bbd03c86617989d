"""Piecewise derivative dynamic time warping, after Zifan et al. (2006)."""
