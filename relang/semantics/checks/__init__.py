"""Checks that need only the flat model, and so run again when a parameter is set: `values.system_faults`."""
