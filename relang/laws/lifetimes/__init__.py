"""The laws of parts that fail once and stay failed."""
