"""The columns of the verification's result tables."""
