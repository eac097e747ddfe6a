"""Speed and memory, measured beside the alternatives. Run `make bench`."""
