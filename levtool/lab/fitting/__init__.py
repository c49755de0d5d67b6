"""One rate law, fitted to all the runs of a laboratory study."""
