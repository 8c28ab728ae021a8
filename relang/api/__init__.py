"""The public Python interface: `model.Model`."""
