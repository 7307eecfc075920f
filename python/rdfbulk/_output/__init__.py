"""Writes files that are either complete or absent."""
