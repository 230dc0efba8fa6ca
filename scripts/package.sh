#!/usr/bin/env bash
# Makes a .deb of the release build: the app, the command, man pages and completions.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

release="${CARGO_TARGET_DIR:-$PWD/target}/release"
command="$release/tickmark"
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
scripts/dependencies.sh | share doc/tickmark/dependencies.tsv
scripts/notices.sh <"$share/doc/tickmark/dependencies.tsv" | gzip -9n | share doc/tickmark/NOTICES.gz

rm -rf "$release/bundle/deb"
npx tauri bundle --ci --bundles deb \
  --config "{\"bundle\": {\"linux\": {\"deb\": {\"files\": {\"/usr\": \"$stage/usr\"}}}}}"

# Tauri adds a GStreamer plugin for audio and video, which Tickmark never plays, and has no setting
# to leave it out. Packing again also puts xz in the place of gzip.
deb=$(echo "$release"/bundle/deb/*.deb)
dpkg-deb --raw-extract "$deb" "$stage/deb"
cd "$stage/deb"
rm -rf usr/lib/Tickmark/gstreamer-1.0
find usr -type d -empty -delete
sed -i '\|/gstreamer-1.0/|d' DEBIAN/md5sums
sed -i "s/^Installed-Size: .*/Installed-Size: $(du -sk --apparent-size usr | cut -f 1)/" DEBIAN/control
dpkg-deb --root-owner-group -Zxz --build . "$deb"
