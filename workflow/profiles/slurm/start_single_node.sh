#!/usr/bin/env bash
# Start Slurm on this machine's loopback, with all its files under the folder given.
# Needs root and Debian's slurm-wlm and munge. Afterwards: export PATH=FOLDER/bin:$PATH
# Stop it with: kill $(cat FOLDER/*.pid)
set -euo pipefail
folder=$(realpath -m "${1:?give a folder}")
node=$(hostname -s)
mkdir -p "$folder"/{bin,state,spool}

mungekey --create --force --keyfile "$folder/munge.key"
munged --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
    --pid-file "$folder/munge.pid" --log-file "$folder/munge.log" --seed-file "$folder/munge.seed"

cat > "$folder/slurm.conf" <<CONF
ClusterName=ecgtune
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# Without an accounting database, finished jobs must stay in squeue's view for Snakemake to see them.
MinJobAge=86400
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc --all) RealMemory=$(free -m | awk '/Mem/ {print $2}')
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

# Snakemake clears SLURM_* from a job's environment, so each command gets a wrapper that sets it again.
for name in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun; do
    printf '#!/usr/bin/env bash\nSLURM_CONF=%q exec %q "$@"\n' "$folder/slurm.conf" "$(command -v $name)" \
        > "$folder/bin/$name"
    chmod +x "$folder/bin/$name"
done

export SLURM_CONF=$folder/slurm.conf
slurmctld
slurmd
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %T)" = idle ] && exit 0
    sleep 1
done
echo "Slurm did not start; see the logs in $folder" >&2
exit 1
