"""Clusters with constant rates, as Markov chains: `markov.MarkovSource`."""
