# Snakemake applies these to every run of this workflow. They add comfort and speed: the results are
# right without them too, as when another workflow includes this one.

rerun-incomplete: true  # go on after a killed run
nolock: true  # tfpeaks locks the results folder itself, with a lock that ends with its process
# Not "code", which goes by a script's date: each job's record holds a digest of its code.
rerun-triggers: [mtime, params, input, software-env]
max-checksum-file-size: 0  # the records make checksums needless
scheduler: greedy  # the default starts a solver for each choice of jobs
