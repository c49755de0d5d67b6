"""Tanks that are not at steady state, and vessels that are not ideal."""
