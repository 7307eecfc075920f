"""Turns paths, patterns, URIs and file objects into the sources of a load."""

# Only the native part calls it. Imported here, it is loaded before a program can lose access to its
# files, as by dropping privileges.
from . import feeding

__all__ = ["feeding"]
