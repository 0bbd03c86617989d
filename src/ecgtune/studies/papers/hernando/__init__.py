"""Hernando et al. (2014): a QRS detector tuned for noise, and the detector that ships."""
