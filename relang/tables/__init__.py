"""What a result shows, and its text, HTML, JSON and CSV forms."""
