"""Results to documents: the HTML report and the scripts."""
