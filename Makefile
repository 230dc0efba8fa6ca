# Each target installs what it lacks first: see scripts/install-tools.sh.

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
BINDINGS := ui/src/lib/bindings.ts
LINTERS := .tools/lint/bin
# Naming the whole workspace gives each library the same features in every build, so it is built once.
OPTIMISED := --locked --release --workspace

export CARGO_TARGET_DIR := $(TARGET)
# rustup's compiler comes before Debian's, which the build for Windows installs.
export PATH := $(CURDIR)/.tools/node/node_modules/.bin:$(CURDIR)/.tools/venv/bin:$(HOME)/.cargo/bin:$(PATH)

.PHONY: help run run-release test test-rust test-window lint format types package bench bench-discovery
.PHONY: kills mutants lint-tools lint-project dist package-windows test-windows dist-windows
.PHONY: tools test-tools page debug release
.NOTPARALLEL:

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 17

run: page debug ## build the app and open it; FILES=... names evidence or a case
	"$(TARGET)/debug/tickmark-desktop" $(FILES)

run-release: release ## the same fully optimised, for large logs; it takes far longer to build
	"$(TARGET)/release/tickmark-desktop" $(FILES)

test: test-rust test-window ## run every test

test-rust: test-tools ## test the crates and the command
	cargo test --locked --workspace

test-window: test-tools page debug ## test the real window, on a display of its own
	npm test

kills: test-tools debug ## kill the command KILLS=1000 times, and check that each change is whole or absent
	python3 scripts/kills.py "$(TARGET)/debug/tickmark" $(KILLS)

mutants: tools ## change the core's code in hundreds of small ways, and list the changes that no test notices
	cargo install --locked --root .tools/mutants cargo-mutants --version 27.1.0
	.tools/mutants/bin/cargo-mutants mutants --package tickmark-core --output "$(TARGET)"

lint: types lint-project ## check the formatting, lints and types of all code
	cargo fmt --all --check
	scripts/module-cycles.py
	scripts/doc-links.py
	cargo clippy --locked --workspace --all-targets -- -D warnings
	npm run lint
	npm run check

lint-project: lint-tools ## check only the dependencies' licences, the workflows and the shell scripts
	$(LINTERS)/cargo-deny --frozen --workspace check licenses bans
	$(LINTERS)/python -m jactionlint --shellcheck $(LINTERS)/shellcheck --no-online -i unpinned-uses -i unpinned-images .github/workflows/*.yml
	$(LINTERS)/shellcheck scripts/*.sh

format: tools ## format all code
	cargo fmt --all
	npm run format

types: debug ## write the page's TypeScript types from the Rust commands
	"$(TARGET)/debug/tickmark-desktop" --print-bindings > $(BINDINGS)

.PHONY: docs
docs: debug ## write the command reference from the help text
	"$(TARGET)/debug/tickmark" manual --markdown > docs/reference/commands.md

package: release ## build a .deb in target/release/bundle/deb
	scripts/package.sh

dist: package ## gather the .deb, the command, their dependencies' licences and SHA256SUMS in target/dist
	scripts/dist.sh

package-windows: page ## build a portable zip and an installer for Windows in target/windows
	@scripts/install-tools.sh windows
	scripts/package-windows.sh

test-windows: package-windows test-tools ## install that under Wine, test the installed programs, and uninstall them
	@scripts/install-tools.sh wine
	xvfb-run -a scripts/test-windows.sh

dist-windows: package-windows ## gather the Windows packages, their dependencies' licences and SHA256SUMS in target/dist
	scripts/dist.sh windows

bench: ## measure speed and memory; SIZES="1000000 10000000" sets the numbers of records
	@scripts/install-tools.sh bench
	cargo build $(OPTIMISED) --bin tickmark --example write_log --example timeline_bench
	python3 scripts/bench.py "$(TARGET)/release" $(SIZES)

bench-discovery: tools ## count how many of 400 random producers discovery can check with its default budget
	cargo test $(OPTIMISED) --test verify -- --ignored --nocapture nearly_all_are_found

tools:
	@scripts/install-tools.sh build

test-tools:
	@scripts/install-tools.sh test

lint-tools:
	@scripts/install-tools.sh lint

page: tools
	npm run build

debug: tools
	cargo build --locked --workspace --bins

release: page
	cargo build $(OPTIMISED) --bins --features tauri/custom-protocol
