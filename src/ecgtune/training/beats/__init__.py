"""Training the network that finds and types beats."""
