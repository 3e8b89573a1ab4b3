"""Files → a validated, immutable study. The only package that reads input."""
