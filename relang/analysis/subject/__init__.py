"""What all analyses of one subject share: the `study.Study` that they start from, and the caveats of their results."""
