"""The hidden Markov delineator of Thomas, Rose and Charpillet (2006)."""
