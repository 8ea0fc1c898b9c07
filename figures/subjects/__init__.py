"""What is measured: Fundament, other programs, and published methods."""
