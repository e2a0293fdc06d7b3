#!/usr/bin/env bash
# Runs licet from this checkout, making its virtual environment on first use. With no arguments: `licet action`.
# Stays within Bash 3.2 (macOS) and Git Bash (Windows).
set -euo pipefail
unset CDPATH

fail() {
  echo "licet: error: $1" >&2
  exit 2
}

# Prints the folder of this script, which may have been reached through links.
own_folder() {
  local script=$0
  while cd -P "$(dirname "$script")"; do
    script=${script##*[/\\]} # its name, after the last slash or backslash
    [ -L "$script" ] || break
    script=$(readlink "$script")
  done
  pwd
}

# Sets `python` to the interpreter of an environment. Fails if there is none, or its Python was uninstalled.
use_environment() {
  for python in "$1/bin/python" "$1/Scripts/python.exe"; do
    [ -x "$python" ] && return
  done
  return 1
}

# Prints the path of the first of the given commands, or of the usual ones, that is Python 3.10 or newer.
# It is the real path, so that the environment outlives a link such as `python3` moving on to the next version.
find_python() {
  local candidate probe='import os, sys; sys.version_info >= (3, 10) or sys.exit(1)
sys.stdout.buffer.write(os.fsencode(os.path.realpath(sys.executable)))'
  [ $# -gt 0 ] || set -- python3 python py python3.14 python3.13 python3.12 python3.11 python3.10
  for candidate in "$@"; do
    "$candidate" -I -c "$probe" 2>/dev/null && return
  done
  return 1
}

# Succeeds if the given Python has a pip that can install into another environment, as 22.3 and newer can.
has_recent_pip() {
  "$1" -I -c 'import pip, sys
major, minor = map(int, pip.__version__.split(".")[:2])
sys.exit((major, minor) < (22, 3))' 2>/dev/null
}

# Unsets the job's PIP_* variables, which are meant for its own installs, except those that say how to reach an index.
keep_only_index_settings() {
  local variable
  for variable in ${!PIP_*}; do
    case ${variable#PIP_} in
      INDEX_URL | EXTRA_INDEX_URL | NO_INDEX | FIND_LINKS | CONFIG_FILE | CACHE_DIR | NO_CACHE_DIR) ;;
      TRUSTED_HOST | CERT | CLIENT_CERT | PROXY | KEYRING_PROVIDER | TIMEOUT | DEFAULT_TIMEOUT | RETRIES) ;;
      *) unset "$variable" ;;
    esac
  done
}

# Runs a command of pip's on the pins. It takes wheels only, since building one would run tools that are not pinned.
with_pins() {
  "${pip[@]}" "$@" --quiet --disable-pip-version-check --no-input --no-deps --only-binary :all: \
    --require-hashes --requirement "$pins"
}

# Installs the pins from a folder of wheels, with no network and none of the machine's settings for pip.
install_from() {
  PIP_CONFIG_FILE=/dev/null with_pins install --isolated --no-index --find-links "$1" --no-compile \
    --no-warn-script-location
}

# Installs the pins into the draft: from the wheels kept in LICET_WHEEL_DIR if they serve, else from pip's index.
install_pins() {
  local kept=${wheel_dir:+$wheel_dir/$name}
  if [ -d "$kept" ] && install_from "$kept" 2>/dev/null; then
    return
  fi
  { with_pins download --dest "$draft/wheels" && install_from "$draft/wheels"; } || return
  if [ -n "$kept" ]; then
    { mkdir -p "$kept" && cp "$draft"/wheels/*.whl "$kept" && remove_old_beside "$kept"; } || true
  fi
  rm -rf "$draft/wheels"
}

# After a week, removes the drafts of runs that were killed, and environments and wheels for other pins.
remove_old_beside() {
  find "${1%/*}" -maxdepth 1 -name 'runtime-*' ! -name "${1##*/}" -mtime +7 -exec rm -rf {} + || true
}

# Builds the environment under another name and renames it, so that no run ever sees half of one.
set_up() (
  environment=$1
  wheel_dir=
  if [ -n "${LICET_WHEEL_DIR:-}" ] && mkdir -p "$LICET_WHEEL_DIR"; then
    wheel_dir=$(cd "$LICET_WHEEL_DIR" && pwd)
  fi
  # pyenv, pip and their subprocesses all look at the working folder, which belongs to the repository being checked.
  cd "$here"
  unset PYTHONPATH PYTHONHOME
  keep_only_index_settings
  host=$(find_python ${LICET_PYTHON:+"$LICET_PYTHON"}) ||
    fail "found no Python 3.10 or newer; install one, or name it in LICET_PYTHON"
  echo "licet: setting up $environment"
  draft=$(mktemp -d "$environment.draft.XXXXXX") || fail "cannot write beside $environment; check its permissions"
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 130' INT TERM HUP

  { "$host" -I -m venv --without-pip "$draft" && use_environment "$draft"; } ||
    fail "cannot make a virtual environment with $host; install its venv module"
  if has_recent_pip "$host"; then
    # Borrowing pip is quicker and smaller than installing a copy.
    pip=("$host" -I -m pip --python "$python")
  else
    "$python" -I -m ensurepip >/dev/null || fail "$host has no pip; install it (on Debian, python3-venv)"
    pip=("$python" -I -m pip)
  fi
  install_pins ||
    fail "cannot install $pins; check that pip can reach its index, and that it has wheels for $host, then run this again"

  if [ -e "$environment" ] && ! use_environment "$environment"; then
    rm -rf "$environment"
  fi
  # Unlike mv, this refuses a folder that exists. Then a concurrent set-up was first, and serves as well.
  "$host" -I -c 'import os, sys; os.rename(*sys.argv[1:])' "$draft" "$environment" 2>/dev/null || true
  remove_old_beside "$environment"
)

here=$(own_folder)
pins=$here/requirements/action.txt
[ -r "$pins" ] || fail "$pins is missing; run entrypoint.sh from a whole checkout of licet"
checksum=$(cksum <"$pins")
name=runtime-${checksum%%[!0-9]*} # cksum prints the checksum, then the size
cache=${XDG_CACHE_HOME:-${HOME:-}/.cache}/licet

if ! use_environment "$here/.venvs/$name" && ! use_environment "$cache/$name"; then
  folder=$here/.venvs
  if ! mkdir -p "$folder" 2>/dev/null || [ ! -w "$folder" ]; then
    folder=$cache
  fi
  mkdir -p "$folder" || fail "can write to neither $here nor $cache; set XDG_CACHE_HOME to a writable folder"
  set_up "$(cd "$folder" && pwd)/$name" >&2 </dev/null
  use_environment "$folder/$name" || fail "cannot finish $folder/$name; delete it, then run this again"
fi

[ $# -gt 0 ] || set -- action
# -I keeps the working folder and PYTHONPATH off the import path.
exec "$python" -I -c 'import sys; sys.path.insert(0, sys.argv.pop(1)); from licet.cli import run; run()' "$here/src" "$@"
