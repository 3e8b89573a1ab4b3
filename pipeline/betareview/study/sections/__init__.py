"""One module for each section of ``study.yaml``: its settings, tables and checks."""
