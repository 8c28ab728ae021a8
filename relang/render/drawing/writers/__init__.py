"""Scenes as files, one format to a module."""
