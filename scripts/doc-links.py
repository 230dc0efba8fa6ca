#!/usr/bin/env python3
"""Fails if a page links to a file or a heading that does not exist, or if code names such a page.

usage: doc-links.py

It also fails for a page or a picture under docs/ that no other page links to.
"""
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FENCED = re.compile(r"^ *```.*?^ *```", re.S | re.M)
CODE = re.compile(r"`[^`\n]*`")
LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]+))?\)")
HEADING = re.compile(r"^#+ (.+)", re.M)
MENTION = re.compile(r"\bdocs/[\w/-]+\.md\b")


def prose(page: Path) -> str:
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """The name by which GitHub links to each heading."""
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in HEADING.findall(prose(page))}


def faults(files: list[Path]) -> Iterator[tuple[Path, str]]:
    linked: set[Path] = set()
    for file in files:
        for name in MENTION.findall(file.read_text(encoding="utf-8", errors="replace")):
            if not (ROOT / name).exists():
                yield file, f"{name} does not exist"
        if file.suffix != ".md":
            continue
        for name, anchor in LINK.findall(CODE.sub("", prose(file))):
            target = (file.parent / name).resolve() if name else file
            if target != file:
                linked.add(target)
            if not target.exists():
                yield file, f"{name} does not exist"
            elif anchor and target.suffix == ".md" and anchor not in anchors(target):
                yield file, f"{name or 'this page'} has no heading #{anchor}"
    for file in files:
        if file.is_relative_to(ROOT / "docs") and file not in linked:
            yield file, "no page links to it"


def main() -> int:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")
    found = list(faults([ROOT / name for name in names if (ROOT / name).is_file()]))
    for file, fault in found:
        print(f"{file.relative_to(ROOT)}: {fault}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
