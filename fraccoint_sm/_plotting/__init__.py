"""Plots. Reach them through the ``plot_`` methods of the results."""
