#!/bin/bash
# Runs a four-shard study on a real one-node Slurm, cancels a task, submits again, and compares
# the result with a local run. Usage: test-slurm.sh KMODELS
#
# Needs root or sudo, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The cluster lives
# in a network namespace and a folder of its own, so it meets no other Slurm.
set -euo pipefail

if [ "${2-}" != --isolated ]; then
    scripts/install-packages.sh r-base-core r-cran-globals r-cran-jsonlite r-cran-processx
    [ "$(id -u)" -eq 0 ] || as_root=sudo
    exec ${as_root-} unshare --net "$0" "$(realpath "$1")" --isolated
fi
work=$(mktemp -d)
daemons=()
finish() {
    status=$?
    [ $status -eq 0 ] || find "$work" -name '*.log' -exec tail -n 15 {} + >&2
    scancel --me 2> /dev/null || true
    kill "${daemons[@]}" 2> /dev/null || true
    wait
    rm -rf "$work"
    exit $status
}

# Runs a command every 0.1 s until it succeeds, for at most two minutes.
await() {
    for _ in $(seq 1200); do
        "$@" > /dev/null 2>&1 && return
        sleep 0.1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

start_cluster() {
    ip link set lo up
    # Name look-ups fail while 127.0.0.1 is the only address.
    ip address add 127.0.0.2/8 dev lo
    mkdir "$work/state" "$work/spool"
    (umask 077 && head -c 128 /dev/urandom > "$work/munge.key")
    cat > "$SLURM_CONF" << CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
# Four shards do not fit in one array.
MaxArraySize=3
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeAddr=127.0.0.1 NodeHostname=$(hostname -s) CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
CONF
    munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" > "$work/munged.log" 2>&1 &
    daemons+=($!)
    await test -S "$work/munge.socket"
    slurmctld -D > "$work/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D -N node > "$work/slurmd.log" 2>&1 &
    daemons+=($!)
    await sh -c 'sinfo --noheader --format=%T | grep -x idle'
}

export SLURM_CONF=$work/slurm.conf
trap finish EXIT
start_cluster

awkward="$work/it's a \"study\" \$HOME 100%j"
mkdir "$awkward"
cp "$1" "$awkward/kmodels"
mkdir "$work/library"
R CMD INSTALL --no-docs --library="$work/library" r > /dev/null 2>&1
cd "$awkward"
./kmodels generate --q 1 --replicate 1 --out data
printf 'replicates = 8000\n[data]\nq = [0.5, 1]\ntemplate = "data/curves.csv"\n' > "my study.toml"
submit() {
    ./kmodels submit "my study.toml" --shards 4 --out "on slurm" "$@" -- --time=10 \
        --cpus-per-task=1 | tee "$work/said"
}
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

submit
array=$(sed -n 's/^Submitted 3 shards as array \([0-9]*\).*/\1/p' "$work/said")
[ "$(squeue --noheader --format=%l | sort -u)" = 10:00 ]
submit
grep -q 'already in the queue' "$work/said"

echo "Cancelling shard 2 once it has saved some rows."
await grep -q ok "on slurm/shards/2-of-4/.kmodels/journal.tsv"
scancel "${array}_1"
submit
grep -q 'Submitted 1 shard ' "$work/said"
await queue_is_empty
grep -l 'and kept' "on slurm"/slurm/shard-*.log

./kmodels sim "my study.toml" --out local > /dev/null
for file in replicates.csv summary.csv differences.csv manifest.json boxplots.svg; do
    cmp "local/$file" "on slurm/$file"
done
submit
grep -q 'is finished' "$work/said"

echo "Running a smaller study afresh in the same folder."
submit --fresh --seed 1 --replicates 8
await queue_is_empty
./kmodels sim "my study.toml" --out local --fresh --seed 1 --replicates 8 > /dev/null
cmp local/replicates.csv "on slurm/replicates.csv"
submit --seed 1 --replicates 8
grep -q 'is finished' "$work/said"
echo "The study on Slurm is byte-identical to the local one."

cat > study.R << 'END'
library(kmodels)
options(kmodels.program = normalizePath("kmodels"))
starts <- 2
config <- list(replicates = 6, data = list(q = 0.05), methods = "pam")
methods <- list(mine = function(x, k) kmeans(x, k, nstart = starts)$cluster)
if (dir.exists("from R")) {
  stopifnot(identical(read_study("from R")$replicates, run_study(config, methods)$replicates))
} else {
  submit_study(config, methods, out = "from R", shards = 2, sbatch = "--time=10")
}
END
R_LIBS=$work/library Rscript study.R
await queue_is_empty
R_LIBS=$work/library Rscript study.R
echo "So is a study of an R function."
