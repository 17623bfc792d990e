"""Results to tables in bytes."""
