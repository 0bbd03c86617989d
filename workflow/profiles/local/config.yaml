cores: all
rerun-incomplete: true
# A killed run would leave its lock behind and block the next one.
nolock: true
scheduler: greedy
