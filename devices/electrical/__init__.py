"""Parts that work by their wiring alone, wherever they are."""
