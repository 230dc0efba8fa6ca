#!/usr/bin/env bash
# Builds both programs for 64-bit Windows, and packs them as a portable zip and a per-user installer.
set -euo pipefail
cd "$(dirname "$0")/.."

system=x86_64-pc-windows-gnu
target=${CARGO_TARGET_DIR:-$PWD/target}
packages=$target/windows
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# Debian has no standard library for Windows that is new enough, but its compiler can build one from
# source. That compiler is named here alone, so that every other build keeps the usual one.
RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
  CC_x86_64_pc_windows_gnu=x86_64-w64-mingw32-gcc AR_x86_64_pc_windows_gnu=x86_64-w64-mingw32-ar \
  cargo build --locked --release -Zbuild-std=std,panic_unwind --target "$system" \
  --workspace --bins --features tauri/custom-protocol

stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
files=$stage/Tickmark
mkdir "$files"
# MinGW's own libraries are linked in, so this is the only DLL that Windows lacks.
cp "$target/$system"/release/{tickmark.exe,tickmark-desktop.exe,WebView2Loader.dll} "$files"
cp LICENSE "$files/LICENSE.txt"
scripts/dependencies.sh --target "$system" >"$files/dependencies.tsv"
scripts/notices.sh <"$files/dependencies.tsv" | cat - src-tauri/windows/notices.txt >"$files/NOTICES.txt"

rm -rf "$packages"
mkdir -p "$packages"
(cd "$stage" && zip -qrX "$packages/Tickmark_${version}_x64-portable.zip" Tickmark)
makensis -V2 -WX -DVERSION="$version" -DFILES="$files" -DKILOBYTES="$(du -sk "$files" | cut -f 1)" \
  -DINSTALLER="$packages/Tickmark_${version}_x64-setup.exe" src-tauri/windows/installer.nsi
ls -l "$packages"
