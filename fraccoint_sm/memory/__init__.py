"""The memory of one series or several, and tests on it."""
