#!/bin/sh
# Installs what `build`, `test`, `deb` or `ci` needs and is missing. Without apt, or with
# ONLY_NAME_PACKAGES set, names it instead.
set -eu

missing=
need() {
    package=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $package"
}

need gcc command -v "${CC:-cc}"
need libc6-dev test -e /usr/include/stdio.h -o ! -e /etc/debian_version
need pkg-config command -v pkg-config
need libtree-sitter-dev pkg-config --exists tree-sitter
need libjansson-dev pkg-config --exists jansson
if [ "$1" = test ] || [ "$1" = ci ]; then
    need check pkg-config --exists check
    need git command -v git
    need jq command -v jq
    need python3-jsonschema "${PYTHON:-python3}" -c 'import jsonschema'
fi
if [ "$1" = deb ] || [ "$1" = ci ]; then
    need dpkg-dev command -v dpkg-shlibdeps
fi
if [ "$1" = ci ]; then
    need make command -v make
    need clang-format command -v clang-format
    need clang-tidy command -v clang-tidy
    need nodejs command -v node
    need cargo-web command -v cargo
    need python3-venv "${PYTHON:-python3}" -c 'import ensurepip'
    # The tests that need one of these are skipped without it.
    need neovim command -v nvim
    need pre-commit command -v pre-commit
    need sigrok-cli command -v sigrok-cli
    need chromium command -v chromium
    need zsh command -v zsh
    need fish command -v fish
    need man-db command -v man
fi
[ -n "$missing" ] || exit 0

if [ -n "${ONLY_NAME_PACKAGES:-}" ] || ! command -v apt-get >/dev/null; then
    echo "Install these first (the names are Debian's):$missing" >&2
    exit 1
fi
echo "Installing missing packages with apt-get:$missing"
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
