"""A cluster as the kernel runs it: `building.build_machine`."""
