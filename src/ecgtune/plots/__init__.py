"""Pictures of recordings, marks and errors."""
