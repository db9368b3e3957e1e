# shellcheck shell=bash
# Sets $root and $build, and moves to an empty folder that is removed at the end. $1 is the build folder.
set -euo pipefail

tests=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
root=$(dirname "$(dirname "$tests")")
build=$(readlink -f "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

expect() {
  [[ $1 == "$2" ]] || {
    echo "line ${BASH_LINENO[0]}: expected '$2', but got '$1'" >&2
    exit 1
  }
}
