"""The cointegrating rank of a system."""
