"""From a file to one validated, frozen scenario."""
