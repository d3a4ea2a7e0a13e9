"""The glue to pandas and statsmodels. Internal: no public name is defined by it."""
