"""The public functions, one module each. `ecgtune` exports them."""
