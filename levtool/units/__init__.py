"""Numbers and units, as chemical engineers type and read them."""
