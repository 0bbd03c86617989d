"""The architecture and the optimiser that both networks train with, in PyTorch."""
