"""What can fail, and how it is joined: `declarations.declare_model`, and then a reader for each statement."""
