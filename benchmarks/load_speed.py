"""Twenty planners, each changing an input every 2 s, while a programme is searched for. On loopback; needs Linux."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from measuring import serving, verdict
from open_page import POLL_SECONDS, USER_HEADER, OpenPage

PLANNERS, PAUSE, SECONDS = 20, 2.0, 90
TARGET_SECONDS = 0.23
PROGRAMME = {"data": "demo-2", "weeks": "52", "effort": "20"}


def main() -> bool:
    with serving(flags=["--user-header", USER_HEADER]) as (address, pid):
        done, memory = threading.Event(), list[float]()

        def search() -> tuple[int, float]:
            """Each search is followed by one with another limit on the hours. How many ended, and the last's share."""
            page, ended, share = OpenPage(address, "plan"), 0, 0.0
            while not done.wait(POLL_SECONDS):
                reply = page.ask(**PROGRAMME, most=str(20 + ended))
                if "error" in reply:
                    raise SystemExit(f"The programme was refused: {reply['error']}")
                ended += "running" not in reply
                share = reply.get("running", 0.0)
                memory.append(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) / 256)
            return ended, share

        def plan(number: int) -> list[float]:
            random, times = np.random.default_rng(number), []
            page = OpenPage(address, ("ranking", "drift")[number % 2])
            start = time.perf_counter() + random.uniform(0, PAUSE)
            for turn in range(int(SECONDS / PAUSE)):
                time.sleep(max((due := start + turn * PAUSE) - time.perf_counter(), 0))
                try:
                    page.answer(gamma=f"{random.uniform(70, 99):.4f}")
                    times.append(time.perf_counter() - due)
                except (OSError, KeyError):
                    times.append(np.inf)
            return times

        OpenPage(address, "ranking").answer()
        with ThreadPoolExecutor(PLANNERS + 1) as pool:
            searching = pool.submit(search)
            times = np.concatenate(list(pool.map(plan, range(PLANNERS))))
            done.set()
            ended, share = searching.result()
    errors, slow = int(np.isinf(times).sum()), float(np.quantile(times, 0.95, method="higher"))
    _, middle, last = (float(np.max(third)) for third in np.array_split(memory, 3))
    print(f"Programmes found meanwhile: {ended}, and {share:.0%} of the next")
    measured = f"{slow:.2f} s; median {np.median(times):.2f} s"
    met = [
        verdict(f"Errors in {len(times)} changes", str(errors), "none", not errors),
        verdict("Their 95th percentile", measured, f"{TARGET_SECONDS} s", slow <= TARGET_SECONDS),
        verdict(
            "Memory in the middle and last thirds", f"{middle:.0f} and {last:.0f} MB", "level", last < 1.05 * middle
        ),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
