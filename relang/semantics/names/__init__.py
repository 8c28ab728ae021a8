"""What a name refers to: `lookup.find` searches the `scopes`."""
