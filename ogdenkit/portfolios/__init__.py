"""Whole books of claims, a row each."""
