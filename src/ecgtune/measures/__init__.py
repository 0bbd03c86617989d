"""What an analysis's arrays say of a recording: intervals, the median beat and the verdict."""
