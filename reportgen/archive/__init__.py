"""Reports that carry their own input and result, and the catalogue that keeps them."""
