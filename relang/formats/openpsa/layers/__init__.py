"""What Open-PSA has above fault trees: event trees, alignments and substitutions. Start at `translation`."""
