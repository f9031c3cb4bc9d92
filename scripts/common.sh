# Sourced by the other scripts: the checkout, the cache, and installing packages.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/orbitgen
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$cache/target}
export PATH=$root/bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH

# RocksDB takes most of a first build, and cargo would compile it again whenever a build
# dependency changes. So scripts/build keeps the library, by version, and later builds link that.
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
  command -v apt-get >/dev/null ||
    fail "this script installs packages only on Debian and Ubuntu. Install the equivalents of: $*." \
      "Then, with Rust from rustup, run: cargo install --locked --path cli"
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

# Moves to a new scratch folder. On exit, ends our background processes and deletes it.
enter_scratch() {
  scratch=$(mktemp -d)
  trap leave_scratch EXIT
  cd "$scratch" || exit
}

leave_scratch() {
  local pid
  for pid in $(jobs -p); do kill "$pid" 2>/dev/null || true; done
  wait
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
