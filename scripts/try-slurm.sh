#!/bin/bash
# Starts a one-node SLURM, runs DaskBackend.slurm on it, and stops it. Needs root, a built pmda, a Python with
# dask-jobqueue and cryptography (PMDA_PYTHON, else that of .venv), and from Debian:
#   apt-get install --no-install-recommends slurmctld slurmd slurm-client munge iproute2
# All of it runs in a network namespace that has nothing but loopback, and keeps its files in a temporary folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [[ ${1:-} != --inside ]]; then
  for program in slurmctld slurmd sbatch munged mungekey ip unshare; do
    command -v "$program" >/dev/null || { echo "There is no $program. See the top of $0." >&2; exit 1; }
  done
  exec unshare --net --uts bash "$0" --inside
fi

ip link set lo up
# SLURM resolves names only for the families of address that the machine has, and 127.0.0.1 does not count as one.
ip address add 127.0.0.2/8 dev lo
hostname localhost

folder=$(mktemp -d)
daemons=()
stop() {
  local status=$?
  timeout 10 scancel --user="$(id -un)" 2>/dev/null || true
  ((${#daemons[@]} == 0)) || kill "${daemons[@]}" 2>/dev/null || true
  wait
  ((status == 0)) || tail -n 15 "$folder"/*.log >&2
  rm -rf "$folder"
}
trap stop EXIT

# Gives a command half a minute to succeed.
await() {
  for _ in {1..60}; do "$@" 2>/dev/null && return; sleep 0.5; done
  echo "Gave up waiting for: $*" >&2
  return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

chmod 755 "$folder"
mkdir "$folder"/{state,spool}
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=pmda
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=short Nodes=localhost Default=YES MaxTime=10 State=UP
CONF

mungekey --create --keyfile="$folder/munge.key"
munged --foreground --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" &>"$folder/munged.log" &
daemons+=($!)
await test -S "$folder/munge.socket"
for daemon in slurmctld slurmd; do
  "$daemon" -D &>"$folder/$daemon.log" &
  daemons+=($!)
done
await node_is_idle
sinfo --version

PMDA_CACHE_DIR=$folder/cache PMDA_PYTHON=${PMDA_PYTHON:-$root/.venv/bin/python} node "$root/scripts/try-slurm.js"
await queue_is_empty
echo "No job is left in the queue."
