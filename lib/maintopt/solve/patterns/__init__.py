"""Patterns: the ways to choose one action for each component of a subsystem."""
