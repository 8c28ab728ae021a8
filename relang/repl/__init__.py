"""The interactive prompt, which also runs piped scripts. Start at `dialogue.Dialogue`."""
