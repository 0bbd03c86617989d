"""PhysioNet's databases, noise, splits and synthetic ECGs."""
