# Snakemake reads these defaults for the Snakefile beside this folder. Options override them.
cores: all
keep-going: true         # one bad study does not stop the others
force-use-threads: true  # a spawned job would spend seconds on imports
scheduler: greedy        # needs no solver, and is quicker for short jobs
nolock: true             # betareview holds a lock of its own, which dies with its process
rerun-incomplete: true   # recover from a killed build
rerun-triggers: mtime    # paths carry hashes of content,
drop-metadata: true      # so metadata has nothing to add
