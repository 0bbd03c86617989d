cores: all
rerun-incomplete: true
# A killed run would leave its lock behind and block the next one.
nolock: true
scheduler: greedy
# Each step forks a process of its own, so Snakemake need not start itself again for it.
force-use-threads: true
