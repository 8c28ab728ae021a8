"""The numbers that an analysis can work on: `registry.measure_for`."""
