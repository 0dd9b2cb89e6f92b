#!/bin/bash
# Runs a count through a real one-node Slurm on loopback: submit, stop part way, submit again, merge, compare.
# Usage: cluster.sh PIVOTLESS. The cluster has its own configuration, so a real one on this machine is not touched.
set -euo pipefail
pivotless=$(realpath "$1")

leave_out() {
    echo "LEFT OUT: the test on a real Slurm, since $1"
    [ -z "${PIVOTLESS_REQUIRE_SLURM:-}" ]
    exit
}
for program in slurmctld slurmd sbatch munged mungekey; do
    command -v "$program" > /dev/null || leave_out "$program is not installed"
done
[ "$(id -u)" = 0 ] || leave_out "it needs root"
# The daemons listen on the address of the host's name, which must not be one that others can reach.
[[ $(getent ahostsv4 "$(hostname)") == 127.* ]] || leave_out "this host's name is not a loopback address"

home=$(mktemp -d)
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
export SLURM_CONF=$home/slurm.conf XDG_STATE_HOME=$home/user

wait_until() {
    for _ in $(seq 1200); do
        "$@" && return
        sleep 0.1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
node_is_idle() { [ "$(sinfo --noheader --format=%t 2> /dev/null)" = idle ]; }
has_ended() { [[ $(ps -o stat= -p "$1") != [RSD]* ]]; }

shut_down() {
    local status=$?
    [ $status = 0 ] || tail -n 20 "$home"/*.log "$home"/*/pivotless-slurm/*.log >&2 || true
    if [ -f "$home/slurmctld.pid" ] && scancel --user root; then wait_until queue_is_empty || true; fi
    for daemon in slurmd slurmctld munged; do
        pid=$(cat "$home/$daemon.pid" 2> /dev/null) && kill "$pid" && wait_until has_ended "$pid" || true
    done
    rm -rf "$home"
    [ $status = 0 ] || echo "slurm: failed at ${failed:-an exit}" >&2
    exit $status
}
trap shut_down EXIT
trap 'failed="line $LINENO: $BASH_COMMAND"' ERR

node=$(hostname -s)
cat > "$SLURM_CONF" << CONFIGURATION
ClusterName=pivotless
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(($(nproc) > 1 ? 2 : 1)) RealMemory=2000
PartitionName=test Nodes=$node Default=YES
MaxArraySize=4

SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmctldPort=26817
SlurmdPort=26818
AuthInfo=socket=$home/munge.socket,cred_expire=5

SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmdSpoolDir=$home/spool
StateSaveLocation=$home/state

SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ProctrackType=proctrack/linuxproc
MailProg=/bin/true
CONFIGURATION
mungekey --create --keyfile "$home/munge.key"
munged --socket "$home/munge.socket" --key-file "$home/munge.key" \
    --pid-file "$home/munged.pid" --seed-file "$home/munged.seed" --log-file "$home/munged.log"
slurmctld -c -L "$home/slurmctld.log"
slurmd -c -L "$home/slurmd.log"
wait_until node_is_idle

run="$home/it's \"100%j\" a run"
# A site's defaults must not override the options of the jobs.
export SBATCH_PARTITION=absent SBATCH_EXPORT=NONE
submit() { "$pivotless" slurm 9 --dir "$run" --shards 12 --partition test --time 10 --mem 900 --cpus 1 --submit; }
has_a_top_unit() { compgen -G "$run/level-6/unit-*" > /dev/null; }

# While the partition is down, the jobs stay queued.
scontrol update PartitionName=test State=DOWN
submit
[[ $("$pivotless" status --format json) == *'"cause":"queued"'* ]]
queued=$(squeue --noheader --format=%i)
if submit; then exit 1; fi
[ "$(squeue --noheader --format=%i)" = "$queued" ]
scontrol update PartitionName=test State=UP

wait_until has_a_top_unit
"$pivotless" stop
wait_until queue_is_empty
if "$pivotless" merge "$run"; then
    echo "the run was cancelled too late to test anything" >&2
    exit 1
fi
kept=$(cksum "$run"/level-*/unit-*)

submit
wait_until queue_is_empty
[ -z "$(comm -23 <(sort <<< "$kept") <(cksum "$run"/level-*/unit-* | sort))" ]
expected=$("$pivotless" count 9)
[ "$("$pivotless" merge "$run" --audit 1)" = "$expected" ]
grep -qF "${expected%%$'\n'*}" "$run"/pivotless-slurm/merge-*.log

# The array is too large for this cluster, so the job before it is taken back.
if "$pivotless" slurm 7 --dir "$home/rejected" --shards 9 --max-array 9 --partition test --mem 0 --submit; then exit 1; fi
wait_until queue_is_empty
[[ $("$pivotless" status rejected --format json) != *'"cause":"queued"'* ]]

run="$home/back\\slash"
"$pivotless" slurm 4 --entries -1,0,1 --invertible --dir "$run" --shards 2 --partition test --mem 0 --submit
wait_until queue_is_empty
grep -qF "= 27947520" "$run"/pivotless-slurm/merge-*.log
echo "slurm: 3 passed, 0 failed"
