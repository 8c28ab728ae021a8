"""Which failures can fail a subject with dependence, as static logic: `shadow.shadow_of`."""
