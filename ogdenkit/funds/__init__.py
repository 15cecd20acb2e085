"""A lump sum as it is invested and spent."""
