"""Timing whole processes, and printing a figure beside its target."""

import io
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

FLEETDASH = [sys.executable, "-m", "fleetdash"]
PROJECT = Path(__file__).resolve().parents[1]
EARLIER = "ee4a84a"  # the release that speed is compared with


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost(command: Sequence[str], repeats: int = 3) -> Cost:
    """The median wall time and the largest resident memory. Needs Linux."""
    runs = [_once(command) for _ in range(repeats)]
    return Cost(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def _once(command: Sequence[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def verdict(what: str, measured: str, target: str, met: bool) -> bool:
    print(f"{what}: {measured} (target: {target}) {'met' if met else 'MISSED'}", flush=True)
    return met


@contextmanager
def earlier_code() -> Iterator[Path]:
    """A folder with the earlier release. It and the present code are compiled, so that they start alike."""
    archive = subprocess.run(["git", "archive", EARLIER], cwd=PROJECT, capture_output=True, check=False)
    if archive.returncode:
        raise SystemExit(f"This needs a clone whose history has commit {EARLIER}.")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        for code in (Path(folder), PROJECT):
            subprocess.run([sys.executable, "-m", "compileall", "-q", str(code / "fleetdash")], check=True)
        yield Path(folder)


@contextmanager
def serving(
    workspace: Path | None = None, code: Path = PROJECT, flags: Sequence[str] = ()
) -> Iterator[tuple[str, int]]:
    """A server on that workspace, or an empty one: its address, and its process id."""
    with tempfile.TemporaryDirectory() as empty:
        command = [*FLEETDASH, "serve", "--port", "0", "--workspace", str(workspace or empty), "--no-browser", *flags]
        with subprocess.Popen(
            command, cwd=code, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                assert server.stdout is not None
                yield re.findall(r"http\S+", server.stdout.readline())[0], server.pid
            finally:
                server.terminate()
