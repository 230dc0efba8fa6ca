#!/usr/bin/env bash
# Reads the list that dependencies.sh prints, and prints the licences and notices that those
# libraries and fonts come with. A text that several of them share is printed once.
set -euo pipefail
cd "$(dirname "$0")/.."
shopt -s nullglob nocaseglob

declare -A owners
texts=()
while IFS=$'\t' read -r registry name version _; do
  case $registry in
    cargo) folders=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-$version") ;;
    npm) folders=("node_modules/$name") ;;
    *) continue ;;
  esac
  for file in "${folders[0]}"/{licen[cs]e,copying,copyright,notice}*; do
    [[ -f $file && -s $file ]] || continue
    text=$(<"$file")
    [ -n "${owners[$text]-}" ] || texts+=("$text")
    owners[$text]+="$name $version, "
  done
done

echo "Tickmark is built from the libraries and fonts in dependencies.tsv. These are their notices."
for text in "${texts[@]}"; do
  printf '\n======== %s\n\n%s\n' "${owners[$text]%, }" "$text"
done
