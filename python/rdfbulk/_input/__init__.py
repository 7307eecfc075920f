"""Turns paths, patterns, URIs and file objects into the sources of a load."""
