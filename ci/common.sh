# shellcheck shell=bash
# Shared by the scripts in this folder. All set-up writes to standard error, which leaves standard
# output to the tool.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BEEGEES_BUILD_DIR:-$root/build}

build_packages=(g++ cmake make ninja-build libboost-graph-dev libfmt-dev
  librapidcheck-dev libtbb-dev libxxhash-dev nlohmann-json3-dev)
solver_packages=(z3 cvc5)
# shellcheck disable=SC2034  # not every script that sources this file uses both
{
  # What it takes to compile the tests, and to run them too.
  test_build_packages=("${build_packages[@]}" libbenchmark-dev libgtest-dev libopenmpi-dev)
  test_packages=("${test_build_packages[@]}" "${solver_packages[@]}" chromium gcovr graphviz
    jq nodejs openmpi-bin procps python3 rumur)
}

# phase NAME COMMAND...: runs the command, and adds its times to the file BEEGEES_TIMES if that is set.
phase() {
  local TIMEFORMAT
  printf -v TIMEFORMAT '  %-10s %%0R s, and of CPU %%0U + %%0S s' "$1"
  { time "${@:2}" 2>&3; } 3>&2 2>>"${BEEGEES_TIMES:-/dev/null}"
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the given Debian packages that are missing. Elsewhere it leaves that to you.
install_missing() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null || true) == *'ok installed'* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# A folder that was configured before keeps its generator.
# shellcheck disable=SC2120  # other scripts pass it arguments
configure() {
  local generator=()
  if [[ ! -e $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@" >&2
}

build_targets() {
  cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
}

# Builds the tool, and becomes it.
run_tool() {
  # Exit code 1 means that a property is violated, so a failed set-up must not use it.
  trap 'exit 4' ERR
  set -E
  install_missing "${build_packages[@]}"
  if [[ $1 == prove ]]; then install_missing "${solver_packages[@]}"; fi
  configure
  build_targets beegees
  exec "$build/beegees" "$@"
}
