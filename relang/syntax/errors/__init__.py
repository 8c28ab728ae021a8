"""What is said of a statement that cannot be read. Start at `causes.explain`."""
