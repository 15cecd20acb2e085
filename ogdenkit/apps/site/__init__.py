"""The static site, whose pages run this package in the visitor's browser, under Pyodide."""
