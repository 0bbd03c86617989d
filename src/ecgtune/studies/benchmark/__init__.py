"""Every method and every peer, on patients that it has not seen."""
