"""The models. Import them from the top of the package."""
