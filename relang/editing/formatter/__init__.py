"""The one canonical style of .rel text. Start at `formatting.format_file`."""
