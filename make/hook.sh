#!/bin/sh
# The entry of the pre-commit hooks that build: runs this revision's basport, built on first use.
# The lock spares parallel calls the work. Without one they are still safe: each builds in a folder
# of its own, and the binary appears in one step.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
binary=$project/build/hook/basport

if [ ! -x "$binary" ]; then
    mkdir -p "$project/build/hook"
    (
        if command -v flock >/dev/null; then flock 9; fi
        [ ! -x "$binary" ] || exit 0
        cd "$project"
        folder=$(mktemp -d build/hook/XXXXXX)
        trap 'rm -rf "$folder"' EXIT
        echo "Building basport, this once." >&2
        MAKEFLAGS='' ONLY_NAME_PACKAGES=1 make -s -j"$(getconf _NPROCESSORS_ONLN)" BUILD="$folder" >&2
        mv "$folder/basport" "$binary"
    ) 9>"$project/build/hook/lock"
fi
exec "$binary" "$@"
