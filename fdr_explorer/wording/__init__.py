"""Results to sentences, for the app, the terminal and the report alike."""
