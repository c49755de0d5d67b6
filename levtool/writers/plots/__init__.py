"""Plots. Every module loads matplotlib but `extent`, `content` and `geometry`, which the page also uses."""
