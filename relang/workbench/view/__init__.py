"""What the page shows of a text: the picture, and where each of its parts is written. Start at `view.view_of`."""
