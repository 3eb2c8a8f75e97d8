"""The local page: requests in, the public functions' results out."""
