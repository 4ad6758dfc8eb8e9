# shellcheck shell=bash
# Shared by the scripts in this folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BEEGEES_BUILD_DIR:-$root/build}

build_packages=(g++ cmake make libboost-graph-dev libcli11-dev libfmt-dev librapidcheck-dev
  libtbb-dev libxxhash-dev nlohmann-json3-dev)

# Installs those of the given Debian packages that are missing. Elsewhere it leaves that to you.
install_missing() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f='${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Build output goes to standard error, which leaves standard output to the tool.
configure() {
  cmake -S "$root" -B "$build" --log-level=WARNING "$@" >&2
}

build_targets() {
  cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
}
