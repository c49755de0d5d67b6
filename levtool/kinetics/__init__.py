"""Reactions, their stoichiometry and their rate laws."""
