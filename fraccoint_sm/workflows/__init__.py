"""Whole analyses in one call. Import them from the top of the package."""
