# Add slurm_partition and slurm_account under default-resources if your cluster needs them.
executor: slurm
jobs: 100
latency-wait: 60
rerun-incomplete: true
# A killed run would leave its lock behind and block the next one.
nolock: true
scheduler: greedy
slurm-init-seconds-before-status-checks: 5
default-resources:
  mem_mb: 1000
  runtime: 10
