# Snakemake reads this for the Snakefile beside this folder. Options override it.
__use_yte__: true
__definitions__:
  - from betareview.workflow.profile import unless_set

# Defaults, which a profile of the user's own overrides.
?if unless_set("cores", "jobs"):
  cores: all
?if unless_set("keep-going"):
  keep-going: true       # one bad study does not stop the others
?if unless_set("scheduler"):
  scheduler: greedy      # needs no solver, and is quicker for short jobs

# What the workflow relies on.
force-use-threads: true  # each thread hands its job to one of betareview's own processes
nolock: true             # betareview holds a lock of its own, which dies with its process
rerun-incomplete: true   # recover from a killed build
rerun-triggers: mtime    # paths carry hashes of content,
drop-metadata: true      # so metadata has nothing to add
