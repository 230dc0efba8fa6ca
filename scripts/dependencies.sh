#!/usr/bin/env bash
# Prints each library that this system's programs are built from, with its version and licence.
# `--target TRIPLE` names another system.
set -euo pipefail
cd "$(dirname "$0")/.."

printf 'registry\tname\tversion\tlicence\n'
cargo tree --locked --workspace "$@" --edges normal,no-proc-macro --prefix none --format '{p} |{l}|' |
  awk -F '|' '$1 != "" && $1 !~ /^tickmark[ -]/ {
    split($1, package, " ")
    printf "cargo\t%s\t%s\t%s\n", package[1], substr(package[2], 2), $2
  }' | LC_ALL=C sort -u

# Svelte is a build tool, but its runtime is part of the page.
node - <<'EOF'
const { packages } = require('./package-lock.json');
for (const name of [...Object.keys(packages[''].dependencies), 'svelte'].sort()) {
  const { version, license } = packages[`node_modules/${name}`];
  console.log(['npm', name, version, license].join('\t'));
}
EOF
