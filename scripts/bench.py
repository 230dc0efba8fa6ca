#!/usr/bin/env python3
"""Measure Tickmark against `openssl dgst -sha256` on the same file, and print Markdown.

usage: bench.py RELEASE_FOLDER [RECORDS]...

Logs are written to the temporary folder: about 0.5 GB for each million records, and as much again
for the case. Each time is the median of RUNS runs (5; 1 above a million records), and a
vendor's verifier is run once. With a million records or fewer, CloudTrail downloads follow, each
measured once; the larger takes 1 GB, and 2 GB with its case.
"""
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

MILLION = 1_000_000
SIGNED_RECORDS = 100_000
ADDED_RECORDS = 100
TRAIL_FILES = [20_000, 200_000]
PEERS = Path(__file__).resolve().parent.parent / ".tools/bench/bin"
# Tracelane's verifier is a library, with no command.
TRACELANE_PEER = """
import pathlib, sys
from tracelane_audit_verifier import VerifyOptions, verify_ledger
sys.exit(not verify_ledger(pathlib.Path(sys.argv[1]), VerifyOptions(offline=True)).hash_chain_valid)
"""


class Bench:
    def __init__(self, release: Path, folder: Path, records: int) -> None:
        self.tickmark = release / "tickmark"
        self.examples = release / "examples"
        self.log = folder / "log.jsonl"
        self.case = folder / "bench.tickmark"
        self.records = records
        self.runs = int(os.environ.get("RUNS", 5 if records <= MILLION else 1))

    def write_log(self, shape: str, records: int) -> None:
        subprocess.run([self.examples / "write_log", shape, str(records), self.log], check=True)
        os.sync()

    def remove_case(self) -> None:
        for path in self.case.parent.glob(self.case.name + "*"):
            path.unlink()

    def measure(
        self, work: str, *arguments: object, exit_code: int = 0, prepare: Callable[[], None] | None = None
    ) -> tuple[float, float]:
        """Prints a row. Returns the seconds that the work and the yardstick took."""
        yardsticks, times, peaks = [], [], []
        for _ in range(self.runs):
            if prepare:
                prepare()
            elif arguments[0] == "import":
                self.remove_case()
            yardsticks.append(run(["openssl", "dgst", "-sha256", self.log], 0)[0])
            seconds, peak = run([self.tickmark, *arguments], exit_code)
            times.append(seconds)
            peaks.append(peak)
        seconds, yardstick = statistics.median(times), statistics.median(yardsticks)
        row(work, f"{seconds:.2f} s", f"{seconds / yardstick:.1f} Y", f"{max(peaks):.0f} MB")
        return seconds, yardstick

    def verify(self) -> None:
        for shape, work, exit_code in [
            ("array", "one array", 0),
            ("newest-first", "one array, newest first", 0),
            ("broken", "every record but one changed", 1),
        ]:
            self.write_log(shape, self.records)
            self.measure(f"`verify`, {work}", "verify", self.log, exit_code=exit_code)

    def case_work(self) -> float:
        _, yardstick = self.measure("`import`", "import", "--case", self.case, self.log)
        report = ["report", "--case", self.case, "--standard", "soc2", "--period", "2026"]
        output = self.case.with_name("report.pdf")
        self.measure("`report`, a year as PDF", *report, "--format", "pdf", "-o", output)
        self.measure("`test`, all tests of controls", "test", "--case", self.case)
        self.measure("`verify --case`", "verify", "--case", self.case)
        timings = json.loads(subprocess.check_output([self.examples / "timeline_bench", self.case]))
        for query in ["page", "facet", "zoom", "search", "hash", "new_field", "new_sort", "field", "sort"]:
            milliseconds = timings[query]["p95_ms"]
            ratio = milliseconds / 1000 / yardstick
            row(f"timeline {query}, 95th percentile", f"{milliseconds:.0f} ms", f"{ratio:.2f} Y", "")
        self.add_records()
        self.remove_case()
        return yardstick

    def add_records(self) -> None:
        """Each run continues the case's own chain, in a copy of the case as it was."""
        more, copy = self.log.with_name("more.jsonl"), self.case.with_name("bench.tickmark.copy")
        subprocess.run([self.examples / "write_log", f"after-{self.records}", str(ADDED_RECORDS), more], check=True)

        def copy_case() -> None:
            shutil.copyfile(self.case, copy)
            os.sync()

        work = f"`import`, {ADDED_RECORDS} more records into that case"
        self.measure(work, "import", "--case", copy, more, prepare=copy_case)

    def cloudtrail(self, wanted: int) -> None:
        folder = self.log.with_name("download")
        subprocess.run([self.examples / "write_log", "cloudtrail", str(wanted), folder], check=True)
        os.sync()
        files = sum(len(names) for _, _, names in os.walk(folder))
        for command, *case in [["verify"], ["import", "--case", self.case]]:
            seconds, peak = run([self.tickmark, command, *case, folder, "--key", f"{folder}.pub"], 0)
            each = f"{seconds / files * 1e6:.0f} µs a file"
            row(f"`{command}`, {files:,} CloudTrail files", f"{seconds:.1f} s", each, f"{peak:.0f} MB")
        self.remove_case()
        shutil.rmtree(folder)

    def against_peer(self, peer: str, command: list[object], our_seconds: float) -> None:
        seconds, peak = run(command, 0)
        row(f"`{peer}`", f"{seconds:.2f} s", f"{seconds / our_seconds:.1f} times ours", f"{peak:.0f} MB")

    def other_producers(self) -> None:
        self.write_log("varied", self.records)
        self.measure("`verify`, records of varied shapes", "verify", self.log)
        self.measure("`import`, records of varied shapes", "import", "--case", self.case, self.log)
        self.remove_case()

        self.write_log("tracelane", self.records)
        seconds, _ = self.measure("`verify`, Tracelane", "verify", self.log)
        peer = [PEERS / "python", "-c", TRACELANE_PEER, self.log]
        self.against_peer("tracelane-audit-verifier", peer, seconds)

        self.write_log("pipelock", SIGNED_RECORDS)
        key = Path(f"{self.log}.pub")
        work = f"`verify`, {SIGNED_RECORDS:,} signed Pipelock records"
        seconds, _ = self.measure(work, "verify", self.log, "--key", key)
        peer = [PEERS / "pipelock-verify", self.log, "--key", key.read_text(), "--session-id", "bench"]
        self.against_peer("pipelock-verify", peer, seconds)

    def report(self) -> None:
        self.write_log("lines", self.records)
        print(f"\n{self.records:,} records, {self.log.stat().st_size / 1e6:,.0f} MB\n")
        row("work", "time", "ratio", "memory")
        row("---", "---", "---", "---")
        self.measure("`verify`, JSON Lines", "verify", self.log)
        yardstick = self.case_work()
        if self.records <= MILLION:
            self.verify()
            self.other_producers()
            for files in TRAIL_FILES:
                self.cloudtrail(files)
        print(f"\nY = {yardstick:.2f} s")


def run(command: list[object], exit_code: int) -> tuple[float, float]:
    """The wall time in seconds and the peak resident memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if os.waitstatus_to_exitcode(status) != exit_code:
        sys.exit(f"{command} did not exit with {exit_code}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for size in sys.argv[2:] or [MILLION]:
        with tempfile.TemporaryDirectory() as scratch:
            Bench(Path(sys.argv[1]), Path(scratch), int(size)).report()
