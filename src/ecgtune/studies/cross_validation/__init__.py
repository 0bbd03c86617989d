"""Training and running any method by folds of patients, for the studies that compare methods."""
