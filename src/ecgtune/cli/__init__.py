"""The `ecgtune` command."""
