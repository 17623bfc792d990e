"""Works out the role of each column in a table, such as p-values, effects or names, and reads its numbers."""
