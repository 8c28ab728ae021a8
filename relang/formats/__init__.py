"""Files to syntax trees, whatever their format (`loading.read_files`), and models back to files."""
