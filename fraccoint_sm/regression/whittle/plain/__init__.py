"""The likelihood of WhittleRegression without short-run dynamics."""
