"""What a result shows (`result.Result`), and its text, HTML, JSON and CSV forms."""
