"""The variance ratio of Nielsen (2010)."""
