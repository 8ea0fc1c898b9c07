"""The definition of each figure."""
