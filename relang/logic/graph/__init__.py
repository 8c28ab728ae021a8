"""The Boolean graph (`boolean.Graph`), its rewriting and its independent modules."""
