"""From what users bring to a checked sample."""
