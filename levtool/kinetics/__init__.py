"""Rate laws and laboratory runs, turned into rate tables."""
