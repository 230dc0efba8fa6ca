#!/usr/bin/env bash
# Gathers what a release offers for this system in target/dist: the packages that have been built,
# the command by itself, the list of dependencies, and SHA256SUMS. With the argument `windows`, it
# gathers what package-windows.sh has built instead.
set -euo pipefail
cd "$(dirname "$0")/.."
shopt -s nullglob

target=${CARGO_TARGET_DIR:-$PWD/target}
dist=$target/dist
if [ "${1-}" = windows ]; then
  system=x86_64-pc-windows-gnu
  packages=("$target"/windows/*)
else
  system=$(rustc -vV | sed -n 's/^host: //p')
  packages=("$target"/release/bundle/{deb/*.deb,dmg/*.dmg})
fi
if [ ${#packages[@]} = 0 ]; then
  echo "There is no package in $target; run \`make package${1:+-$1}\` first." >&2
  exit 1
fi

rm -rf "$dist"
mkdir -p "$dist"
cp "${packages[@]}" "$dist"
# For Windows, the portable zip already serves those who want only the command.
if [ "${1-}" != windows ]; then
  version=$("$target/release/tickmark" --version | cut -d ' ' -f 2)
  tar -cz -C "$PWD" LICENSE -C "$target/release" tickmark >"$dist/tickmark-$version-$system.tar.gz"
fi
scripts/dependencies.sh --target "$system" >"$dist/dependencies-$system.tsv"

cd "$dist"
files=(*)
if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
"${sum[@]}" "${files[@]}" >SHA256SUMS
ls -l "$dist"
