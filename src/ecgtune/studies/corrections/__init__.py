"""What tuning the default method on a few ECGs gains, or loses, on other patients."""
