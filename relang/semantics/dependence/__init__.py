"""The statements of dependence: `dependencies.read_dependency` and `markov.read_chain`."""
