"""Works out which column has which role: by content, then by name."""
