#!/usr/bin/env bash
# Makes a .deb of the release build: the app, the command, man pages and completions.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

command="${CARGO_TARGET_DIR:-$PWD/target}/release/tickmark"
stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
share="$stage/usr/share"

# Writes standard input to a file under /usr/share.
share() { install -D -m 644 /dev/stdin "$share/$1"; }

install -D "$command" "$stage/usr/bin/tickmark"
share man/man1/tickmark-desktop.1 <src-tauri/linux/tickmark-desktop.1
"$command" manual "$share/man/man1"
gzip -9n "$share"/man/man1/*
"$command" completions bash | share bash-completion/completions/tickmark
"$command" completions zsh | share zsh/vendor-completions/_tickmark
"$command" completions fish | share fish/vendor_completions.d/tickmark.fish
share mime/packages/tickmark.xml <src-tauri/linux/mime.xml
share icons/hicolor/scalable/apps/tickmark-desktop.svg <src-tauri/icons/icon.svg
share doc/tickmark/copyright <LICENSE
# The fonts inside the app must travel with their licences.
for font in inter jetbrains-mono; do
  share "doc/tickmark/licence-$font" <"node_modules/@fontsource-variable/$font/LICENSE"
done

npx tauri bundle --ci --bundles deb \
  --config "{\"bundle\": {\"linux\": {\"deb\": {\"files\": {\"/usr\": \"$stage/usr\"}}}}}"
