#!/usr/bin/env bash
# Installs the Windows package under Wine, tests the installed programs, and uninstalls them.
# It needs an X display, which `make test-windows` provides.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=${CARGO_TARGET_DIR:-$PWD/target}/windows
scratch=$(mktemp -d)
# The overrides keep Wine from offering downloads, and from adding to this desktop's menus.
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe=' LC_ALL=C.UTF-8
trap 'wineserver --kill; wineserver --wait; rm -rf "$scratch"' EXIT

step() { printf '\n== %s\n' "$1"; }

fail() {
  echo "test-windows: $1" >&2
  exit 1
}

expect() { [ "$2" = "$3" ] || fail "$1 is '$2', but should be '$3'"; }

eventually() {
  for _ in {1..240}; do
    "$@" && return
    sleep 0.5
  done
  fail "this never came true: $*"
}

# Prints a value under the user's key, given as `/v NAME` or `/ve`, or nothing if there is none.
registry() { { wine reg query "HKCU\\$1" "${@:2}" || true; } | tr -d '\r' | sed -n 's/.* REG_[A-Z_]* *//p'; }

user_path() { registry Environment /v Path; }

set_user_path() { wine reg add 'HKCU\Environment' /v Path /t REG_EXPAND_SZ /d "$1" /f >/dev/null; }

listed_name() { registry 'Software\Microsoft\Windows\CurrentVersion\Uninstall\Tickmark' /v DisplayName; }

is_unlisted() { [ -z "$(listed_name)" ]; }

shortcuts() { find "$WINEPREFIX/drive_c/users" -name Tickmark.lnk | wc -l; }

install() { wine "$packages"/*-setup.exe /S; }

# The uninstaller hands over to a copy of itself, whose last step takes Tickmark off the list of apps.
uninstall() {
  wine "$folder\\uninstall.exe" /S
  eventually is_unlisted
}

step "Setting up Wine"
mkdir "$WINEPREFIX"
wineserver --persistent
wineboot --init >/dev/null 2>&1
wine winecfg -v win10
x86_64-w64-mingw32-gcc -shared -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" scripts/wine-prng.c
folder=$(wine cmd /c 'echo %LOCALAPPDATA%' | tr -d '\r')'\Programs\Tickmark'
installed=$(wine winepath --unix "$folder")

step "Installing twice, as an upgrade does"
own_path='%USERPROFILE%\bin;C:\Other tools'
set_user_path "$own_path"
install
install
expect "the name in the list of apps" "$(listed_name)" Tickmark
expect "the number of shortcuts" "$(shortcuts)" 1
expect PATH "$(user_path)" "$own_path;$folder"
expect "what opens a case" "$(registry "Software\\Classes\\$(registry 'Software\Classes\.tickmark' /ve)\\shell\\open\\command" /ve)" \
  "\"$folder\\tickmark-desktop.exe\" \"%1\""
unzip -q "$packages"/*-portable.zip -d "$scratch"
diff --recursive --exclude uninstall.exe "$scratch/Tickmark" "$installed"

step "Starting the window, which must say that there is no WebView2"
wine "$installed/tickmark-desktop.exe" &
window=$!
eventually xdotool search --onlyvisible --name 'Tickmark cannot start' >/dev/null
if wine "$folder\\uninstall.exe" /S "_?=$folder" || is_unlisted; then
  fail "Tickmark was uninstalled while it was running"
fi
xdotool search --onlyvisible --name 'Tickmark cannot start' windowfocus --sync key Return
status=0
wait "$window" || status=$?
expect "the window's exit status" "$status" 2

step "Running the command's tests against the installed command"
tickmark=$scratch/tickmark
printf '#!/usr/bin/env bash\nexec wine %q "$@"\n' "$installed/tickmark.exe" >"$tickmark"
chmod +x "$tickmark"
skipped=(
  # These set limits with a Unix shell, and would run the Linux command.
  limits::
  an_import_that_runs_out_of_room
  # These need /dev/full, TMPDIR, and the renaming of a file over one that is open.
  an_export_that_fails_at_the_last_step
  no_private_copy_of_a_read_only_case
  a_case_that_replaced_an_open_one
  # Wine's icacls reports success and changes nothing.
  a_private_key_is_for_its_owner_alone
)
TICKMARK_TEST_COMMAND=$tickmark cargo test --locked --workspace --test cli -- --include-ignored "${skipped[@]/#/--skip=}"

if [ -x ../shared/check-corpus ]; then
  step "Checking the shared corpus"
  ../shared/check-corpus "$tickmark"
else
  step "There is no ../shared, so the shared corpus is not checked"
fi

step "Uninstalling, with a case in each place where one may be kept"
cases=("$installed" "$installed/../../org.tickmark.desktop" "$installed/../../../../Tickmark")
cases=("${cases[@]/%//My case.tickmark}")
for case in "${cases[@]}"; do
  mkdir -p "$(dirname "$case")"
  "$tickmark" import --case "$case" examples/intact.jsonl >/dev/null
done
uninstall
expect "what is left in the folder" "$(ls -A "$installed")" 'My case.tickmark'
expect "the number of shortcuts" "$(shortcuts)" 0
expect "the file type" "$(registry 'Software\Classes\.tickmark' /ve)" ''
expect PATH "$(user_path)" "$own_path"
for case in "${cases[@]}"; do
  wine "$scratch/Tickmark/tickmark.exe" verify --case "$case" >/dev/null || fail "$case did not survive"
done

step "Installing with a PATH that the installer cannot add to, and then cannot even read"
for length in 1000 3000; do
  own_path=$(printf 'C:\\%0*d' "$length" 0)
  set_user_path "$own_path"
  install
  expect PATH "$(user_path)" "$own_path"
  uninstall
  expect PATH "$(user_path)" "$own_path"
done

step "The Windows package passed under Wine"
