#!/usr/bin/env bash
# The coordinator's or a worker's job, as `launch` submits it. It starts in the run's folder.
set -euo pipefail
role=$1 orbitgen=$2 name=$3 keep=$4

# SIGTERM makes a worker hand its leases back, and a coordinator close its store.
stop() {
  local pid
  for pid in $(jobs -p); do kill "$pid" 2>/dev/null || true; done
  wait
}

requeue() {
  stop
  echo "Requeueing: $1." >&2
  # One task of an array shares the array's own id, which would requeue them all.
  scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
  exit
}

trap stop EXIT
trap 'exit 143' TERM
trap 'requeue "the time limit is near"' USR1

# A trap runs only while the shell waits, so long commands go to the background.
interruptibly() {
  "$@" &
  wait $!
}

# A store on a node's own disk is not there on another node. The store and the run's folder get the
# same mark, so that a requeued coordinator notices that, and does not start again from nothing.
require_same_store() {
  [[ ! -f store-mark ]] || cmp -s store-mark "$1/slurm-mark" || {
    echo "error: this run's store is on $(head -n 1 store-mark), and $SLURMD_NODENAME does not see it at $1." \
      "Repeat the launch command, which sends the coordinator to that node." \
      "If the store is gone for good, delete $PWD/store-mark first." >&2
    return 3
  }
}

mark_store() {
  [[ ! -f store-mark ]] || return 0
  printf '%s\n' "$SLURMD_NODENAME" "$SLURM_JOB_ID" >"$1/slurm-mark" && cp "$1/slurm-mark" store-mark
}

coordinator() {
  local kind=$1 n=$2 store=$3 listen=$4 file status=0
  local connect=(--connect coordinator/access.json) job=("$kind" "$n" --keep "$keep" "${@:5}")
  require_same_store "$store" || return
  "$orbitgen" serve --store "$store" --listen "$listen" --access-dir coordinator &
  local server=$!
  until "$orbitgen" status "${connect[@]}" >/dev/null 2>&1; do
    kill -0 "$server" 2>/dev/null || return 3
    sleep 0.5
  done
  mark_store "$store" || return
  "$orbitgen" submit "${job[@]}" "${connect[@]}" || return
  for file in access-read-only.json access.json; do
    install -m 600 "coordinator/$file" "$file.new"
    mv "$file.new" "$file"
  done
  interruptibly "$orbitgen" submit "${job[@]}" "${connect[@]}" --wait >counts.new || status=$?
  ((status)) || mv counts.new counts.txt
  return "$status"
}

# Only an answer from squeue shows that the coordinator's job has ended. A failure shows nothing.
coordinator_has_ended() {
  local queued
  queued=$(squeue --all --me --noheader --name="$name-coordinator") && [[ -z $queued ]]
}

worker() {
  local stores=$1 own=() started=$SECONDS patience=${ORBITGEN_PATIENCE:-600} status=0
  [[ $keep != workers ]] || own=(--store "$stores/$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID")
  interruptibly "$orbitgen" work --connect access.json --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --exit-when-done --patience "$patience" "${own[@]}" || status=$?
  # Give the cores back while the coordinator waits in the queue, but do not repeat a quick failure.
  # This is the only time that a worker asks Slurm anything.
  if (((status == 2 || status == 3) && SECONDS - started >= patience)) && ! coordinator_has_ended; then
    requeue "the coordinator is away"
  fi
  return "$status"
}

if [[ $role == worker ]]; then
  worker "${5:-workers}"
else
  status=0
  coordinator "${@:5}" || status=$?
  # A moment in which running workers hear of the end, or in which Slurm's own SIGTERM arrives.
  interruptibly sleep 3
  scancel --user="$(id -un)" --name="$name-worker"
  exit "$status"
fi
