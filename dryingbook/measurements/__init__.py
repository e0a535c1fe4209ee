"""Reading weighings and fitting models to them."""
