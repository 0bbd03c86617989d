"""What the two networks share in training. Only these modules need PyTorch."""
