"""Other open tools, run through their public interfaces. All are optional."""
