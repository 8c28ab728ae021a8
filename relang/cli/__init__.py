"""The command line. Start at `main.main`."""
