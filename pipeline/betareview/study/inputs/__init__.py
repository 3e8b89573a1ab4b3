"""A study's settings and rows as the objects that each analysis works on."""
