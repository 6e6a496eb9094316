"""Twenty planners, each changing an input every 2 s, while one long simulation runs. On loopback; needs Linux."""

import json
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

import numpy as np
from measuring import serving, verdict

PLANNERS, PAUSE, SECONDS = 20, 2.0, 90


def posted(address: str, body: dict[str, Any]) -> Any:
    request = Request(
        f"{address}_dash-update-component", json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with urlopen(request, timeout=30) as response:
        return json.load(response)


def asking(callbacks: list[Any], question: str, **texts: str) -> dict[str, Any]:
    """What the browser sends for that page's answer."""
    callback = next(each for each in callbacks if f"{question}-parts.data" in each["output"])
    outputs = [
        dict(zip(("id", "property"), each.split("."), strict=True))
        for each in callback["output"].strip(".").split("...")
    ]
    inputs = [each | {"value": texts.get(each["id"].removeprefix(f"{question}-"))} for each in callback["inputs"]]
    state = [each | {"value": question} for each in callback["state"]]
    return {"output": callback["output"], "outputs": outputs, "inputs": inputs, "state": state, "changedPropIds": []}


def main() -> bool:
    with serving() as (address, pid):
        callbacks, done, memory = json.load(urlopen(f"{address}_dash-dependencies")), threading.Event(), list[float]()
        pair = '[{"name": "a", "law": "weibull", "scale": "1000", "shape": "2"}]', '{"need": 1, "of": ["a", "a"]}'
        long = asking(
            callbacks, "redundancy", elements=pair[0], structure=pair[1], rule="delay", repair_time="50", runs="2e7"
        )

        def simulate() -> None:
            """When one run ends, another seed starts the next."""
            seed = next(each for each in long["inputs"] if each["id"].endswith("seed"))
            while not done.is_set():
                is_running = "running" in posted(address, long)["response"]["redundancy-parts"]["data"]
                seed["value"] = seed["value"] if is_running else str(len(memory))
                memory.append(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) / 256)

        def plan(number: int) -> list[float]:
            random, times, page = np.random.default_rng(number), [], ("ranking", "drift")[number % 2]
            start = time.perf_counter() + random.uniform(0, PAUSE)
            for turn in range(int(SECONDS / PAUSE)):
                time.sleep(max((due := start + turn * PAUSE) - time.perf_counter(), 0))
                try:
                    reply = posted(address, asking(callbacks, page, gamma=f"{random.uniform(70, 99):.2f}"))
                    is_answered = "parts" in reply["response"][f"{page}-parts"]["data"]
                except (OSError, KeyError):
                    is_answered = False
                times.append(time.perf_counter() - due if is_answered else np.inf)
            return times

        posted(address, asking(callbacks, "ranking"))
        with ThreadPoolExecutor(PLANNERS + 1) as pool:
            simulation = pool.submit(simulate)
            times = np.concatenate(list(pool.map(plan, range(PLANNERS))))
            done.set()
            simulation.result()
    errors, slow = int(np.isinf(times).sum()), float(np.quantile(times, 0.95, method="higher"))
    _, middle, last = (float(np.max(third)) for third in np.array_split(memory, 3))
    met = [
        verdict(f"Errors in {len(times)} changes", str(errors), "none", not errors),
        verdict("Their 95th percentile", f"{slow:.2f} s; median {np.median(times):.2f} s", "1 s", slow < 1),
        verdict(
            "Memory in the middle and last thirds", f"{middle:.0f} and {last:.0f} MB", "level", last < 1.05 * middle
        ),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
