# Sourced by the other scripts: the checkout, the cache, and installing packages.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/orbitgen
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$cache/target}
export PATH=$root/bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH

# scripts/build compiles RocksDB once for each version, and keeps it here. These variables make the
# crate librocksdb-sys link that library in place of compiling its own.
rocksdb=$cache/rocksdb-$(sed -n '/^name = "librocksdb-sys"/{n;s/.*"\(.*\)"/\1/p;}' "$root/Cargo.lock")
if [[ -f $rocksdb/librocksdb.a && -z ${ROCKSDB_LIB_DIR:-} ]]; then
  export ROCKSDB_LIB_DIR=$rocksdb ROCKSDB_STATIC=1
fi

fail() {
  echo "error: $*" >&2
  exit 1
}

# Installs those of these Debian packages that are missing.
need_packages() {
  local package missing=() sudo=()
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. The next step needs the equivalents of: $*" >&2
    return
  fi
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    sudo=(sudo)
  fi
  echo "Installing: ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Puts a virtual environment of this name first on the path. The other arguments go to `pip install`.
need_python() {
  need_packages python3-venv
  [[ -x $cache/$1/bin/pip ]] || python3 -m venv "$cache/$1"
  "$cache/$1/bin/pip" install --quiet --disable-pip-version-check "${@:2}"
  PATH=$cache/$1/bin:$PATH
}

# The memory that is free, or that a container or Slurm job may use if that is less.
free_megabytes() {
  local group
  group=/sys/fs/cgroup$(sed -n 's/^0:://p' /proc/self/cgroup)
  {
    awk '/^MemAvailable:/ { print $2 * 1024 }' /proc/meminfo
    cat /sys/fs/cgroup/memory/memory.limit_in_bytes 2>/dev/null || true
    while [[ $group == /sys/fs/cgroup* ]]; do
      cat "$group/memory.max" 2>/dev/null || true
      group=${group%/*}
    done
  } | awk '$1 + 0 > 0 && (!least || $1 < least) { least = $1 } END { printf "%d", least / 1e6 }'
}

# How many jobs of this many megabytes can run at once: at most one a core, and perhaps none.
jobs_that_fit() {
  local cores=${CARGO_BUILD_JOBS:-$(nproc)} jobs=$(($(free_megabytes) / $1))
  echo $((jobs < cores ? jobs : cores))
}

# Moves to a new scratch folder. On exit, ends our background processes and deletes it.
enter_scratch() {
  scratch=$(mktemp -d)
  trap leave_scratch EXIT
  cd "$scratch" || exit
}

stop_jobs() {
  local pid
  for pid in $(jobs -p); do kill "$pid" 2>/dev/null || true; done
  wait
}

leave_scratch() {
  stop_jobs
  rm -rf "$scratch"
}

# Repeats a command until it succeeds, for at most this many seconds.
within() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail "gave up waiting for: $*"
    sleep 0.2
  done
}

# The crates that a build on this machine may use, with where their sources are.
crates_as_json() {
  cargo metadata --manifest-path "$root/Cargo.toml" --locked --format-version 1 --filter-platform "$(rustc --print host-tuple)"
}

# Copies the licence files of every crate that one of ours is built from, with those of the nauty and
# RocksDB that they bundle. Usage: copy_licences CRATE FOLDER
copy_licences() {
  local used crate folder
  need_packages jq
  used=$(cargo tree --manifest-path "$root/Cargo.toml" --locked --package "$1" --edges normal --prefix none | cut -d ' ' -f 1,2)
  crates_as_json |
    jq -r --arg used "$used" '
      .packages[] | select(.source and ("\(.name) v\(.version)" | IN($used | splits("\n"))))
      | .manifest_path | rtrimstr("/Cargo.toml")' |
    while IFS= read -r crate; do
      folder=$(realpath --canonicalize-missing "$2/${crate##*/}")
      mkdir -p "$folder"
      (cd "$crate" && find . -maxdepth 3 -type f -regextype egrep -iregex '.*/(licen[cs]e|copyright|notice)[^/]*' \
        -exec cp --parents -t "$folder" {} +)
    done
}
