"""The steps that Snakemake rules call, and the launching of Snakemake."""
