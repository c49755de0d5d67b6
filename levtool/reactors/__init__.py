"""Stages, their arrangements, and the design that results."""
