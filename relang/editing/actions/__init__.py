"""Changes to a model as small edits of its text, which keep comments and layout: `performing.perform`."""
