"""Failure laws, one to a file. `registry.LAWS` lists them, and `law.Law` says what one is."""
