"""The rank from the spectral matrix at frequency zero."""
