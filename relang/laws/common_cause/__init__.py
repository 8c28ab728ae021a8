"""Common-cause groups: `checks.check_common_causes`, and then `expansion.expand_common_causes`."""
