"""Array types, checks of options, warnings, linear algebra and optimisers."""
