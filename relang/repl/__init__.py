"""The interactive prompt, which also runs piped scripts."""
