"""The pictures that show whether p-values are sound, and how many are null."""
