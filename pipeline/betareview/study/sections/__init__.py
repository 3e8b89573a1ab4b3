"""One module for each section of ``study.yaml``: the settings and tables it declares."""
