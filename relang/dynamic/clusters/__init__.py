"""From a model to the clusters of a subject: `subject.gather`, `rewriting.simplify`, `finding.find_clusters`."""
