"""Answers, rosters and submissions."""
