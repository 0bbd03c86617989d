"""Thomas, Rose and Charpillet (2006): hidden Markov models, generic and clustered."""
