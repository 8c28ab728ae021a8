"""Q, R and the failure frequency of a diagram's variables. Analyses ask `interface.Variables`."""
