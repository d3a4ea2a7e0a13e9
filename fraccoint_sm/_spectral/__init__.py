"""Fourier transforms, fractional filters, bands and trends."""
