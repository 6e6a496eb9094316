"""Runs the command in a process of its own, forked from one that has done the imports, which take most of its time."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent
IMPORTED_ONCE = ["fleetdash.cli", "fleetdash.questions", "fleetdash.workspace.store", "fleetdash.briefing.slides"]


def run_command(*arguments, input="", **options):
    """With `options` for subprocess.run, or where there is no fork, Python is started afresh."""
    words = list(map(str, arguments))
    if options or "forkserver" not in multiprocessing.get_all_start_methods():
        line = [sys.executable, "-m", "fleetdash", *words]
        return subprocess.run(line, input=input, capture_output=True, encoding="utf-8", cwd=FOLDER, **options)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(IMPORTED_ONCE)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        streams[0].write_text(input, "utf-8")
        process = context.Process(target=_main, args=(words, streams, dict(os.environ)))
        process.start()
        process.join()
        return subprocess.CompletedProcess(words, process.exitcode, *(each.read_text("utf-8") for each in streams[1:]))


def _main(words, streams, environment):
    from fleetdash.cli import main

    os.chdir(FOLDER)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT), number)
    sys.stdin = os.fdopen(0, encoding="utf-8")
    sys.argv = ["fleetdash", *words]
    main()
