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

coordinator() {
  local kind=$1 n=$2 store=$3 listen=$4 file status=0
  local connect=(--connect coordinator/access.json)
  "$orbitgen" serve --store "$store" --listen "$listen" --access-dir coordinator &
  local server=$!
  until "$orbitgen" status "${connect[@]}" >/dev/null 2>&1; do
    kill -0 "$server" 2>/dev/null || return 3
    sleep 0.5
  done
  "$orbitgen" submit "$kind" "$n" --keep "$keep" "${connect[@]}" || return
  for file in access-read-only.json access.json; do
    install -m 600 "coordinator/$file" "$file.new"
    mv "$file.new" "$file"
  done
  interruptibly "$orbitgen" submit "$kind" "$n" --keep "$keep" "${connect[@]}" --wait >counts.new || status=$?
  ((status)) || mv counts.new counts.txt
  return "$status"
}

coordinator_is_queued() {
  [[ -n $(squeue --me --noheader --name="$name-coordinator") ]]
}

worker() {
  local own=()
  [[ $keep != workers ]] || own=(--store "workers/$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID")
  until [[ -f access.json ]]; do
    coordinator_is_queued || return
    interruptibly sleep 3
  done
  local started=$SECONDS patience=600 status=0
  interruptibly "$orbitgen" work --connect access.json --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --exit-when-done --patience "$patience" "${own[@]}" || status=$?
  # Give the cores back while the coordinator waits in the queue, but do not repeat a quick failure.
  if ((status == 3 && SECONDS - started >= patience)) && coordinator_is_queued; then
    requeue "the coordinator is away"
  fi
  return "$status"
}

if [[ $role == worker ]]; then
  worker
else
  status=0
  coordinator "${@:5}" || status=$?
  # A moment in which running workers hear of the end, or in which Slurm's own SIGTERM arrives.
  interruptibly sleep 3
  scancel --user="$(id -un)" --name="$name-worker"
  exit "$status"
fi
