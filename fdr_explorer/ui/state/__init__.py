"""What a tab remembers between reruns."""
