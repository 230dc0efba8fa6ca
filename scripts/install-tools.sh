#!/usr/bin/env bash
# Installs what a Debian 12 machine lacks in order to `build`, or to `test`, `lint`, `bench`,
# build for `windows` or run that build under `wine` as well.
# System packages come from apt. Everything else stays inside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

purpose=${1:?usage: install-tools.sh build|test|lint|bench|windows|wine}
rust_version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
node_version=20.19
npm_version=11

is_at_least() { [ "$(printf '%s\n' "$1" "$2" | sort -V | head -n 1)" = "$2" ]; }

version_of() { { "$1" --version 2>/dev/null || true; } | grep -oE '[0-9]+(\.[0-9]+)+' | head -n 1 || true; }

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

apt_install() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. Make sure that it has the equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

install_rust() {
  if is_at_least "$(version_of cargo)" "$rust_version"; then
    return
  elif command -v rustup >/dev/null; then
    rustup toolchain install "$rust_version" --profile minimal --component clippy,rustfmt
    rustup override set "$rust_version"
  else
    # Debian's `rustc` is years old; it keeps these current in order to build its browsers.
    apt_install rustc-web cargo-web rust-web-clippy rustfmt-web
  fi
}

# Debian 12's Node is too old for Vite, but its npm can fetch a newer one into the checkout.
install_node() {
  local wanted=()
  command -v npm >/dev/null || apt_install npm
  is_at_least "$(version_of node)" "$node_version" || wanted+=("node-$(node -p 'process.platform + "-" + process.arch')@22")
  is_at_least "$(version_of npm)" "$npm_version" || wanted+=("npm@$npm_version")
  [ ${#wanted[@]} -gt 0 ] || return 0
  npm install --prefix .tools/node --no-audit --no-fund --loglevel error "${wanted[@]}"
  hash -r
}

# Runs a command unless it has already succeeded for this version of a file.
once_for() {
  local file=$1 stamp=$2
  shift 2
  cmp -s "$file" "$stamp" && return
  "$@"
  cp "$file" "$stamp"
}

# Installs a requirements file in a virtual environment, with any further options for pip.
install_python_tools() {
  local requirements=$1 folder=$2
  shift 2
  /usr/bin/python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --requirement "$requirements" "$@"
}

export PATH="$PWD/.tools/node/node_modules/.bin:$HOME/.cargo/bin:$PATH"

apt_install build-essential ca-certificates pkg-config libdbus-1-dev libwebkit2gtk-4.1-dev
install_rust
install_node
once_for package-lock.json node_modules/.installed npm ci

if [ "$purpose" = test ]; then
  # shellcheck disable=SC2046 # One word is one package.
  apt_install $(sed 's/#.*//' tests/apt-packages.txt)
  once_for tests/requirements.txt .tools/venv/.installed install_python_tools tests/requirements.txt .tools/venv
elif [ "$purpose" = lint ]; then
  apt_install python3-venv
  once_for scripts/lint-requirements.txt .tools/lint/.installed \
    install_python_tools scripts/lint-requirements.txt .tools/lint --only-binary :all:
  # cargo-deny reads the manifests of other systems' dependencies too, and is run offline.
  cargo fetch --locked --quiet
elif [ "$purpose" = bench ]; then
  apt_install openssl python3-venv
  once_for scripts/bench-requirements.txt .tools/bench/.installed \
    install_python_tools scripts/bench-requirements.txt .tools/bench
elif [ "$purpose" = windows ]; then
  apt_install rustc-web rust-web-src gcc-mingw-w64-x86-64-win32 nasm nsis zip
elif [ "$purpose" = wine ]; then
  apt_install wine wine64 unzip xauth
fi
