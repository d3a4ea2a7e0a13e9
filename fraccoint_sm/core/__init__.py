"""Mathematics on plain arrays. Internal: nothing here is a public name."""
