"""The exact probability of logic whose diagram does not fit, by variable elimination: `summing.eliminate`."""
