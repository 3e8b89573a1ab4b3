"""Study → result tables."""
