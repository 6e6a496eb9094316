"""What every solve promises: nothing on standard output, and no warning."""

import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy.optimize import milp

from fleetdash.models.programme.linear import Linear

# With `disp`, HiGHS really does print from C++.
PRINTING_WHILE_SOLVING = """
import os, threading
from concurrent.futures import ThreadPoolExecutor
from fleetdash.models.programme.linear import Linear
from fleetdash.models.programme.quiet import QUIET

def solve(_):
    model = Linear()
    model.put(model.rows((1,), low=2.5), (x := model.variables((1,), whole=True), 1))
    return model.solve((x, 1), disp=True).fun

print("before")
with ThreadPoolExecutor(4) as pool:
    print(sum(pool.map(solve, range(20))))
with QUIET:
    solve(0)
    os.write(1, b"from a solve that is still running")
    other = threading.Thread(target=print, args=["meanwhile"])
    other.start()
    other.join()
print("after", flush=True)
os.write(1, b"restored")
os.close(1)
assert solve(0) == 3
"""


def least_above(low, **settings):
    model = Linear()
    model.put(model.rows((1,), low=low), (x := model.variables((1,), whole=True), 1))
    return model.solve((x, 1), **settings).fun


def test_highs_prints_nothing_and_what_others_print_is_kept():
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-W", "error", "-c", PRINTING_WHILE_SOLVING]
    done = subprocess.run(command, capture_output=True, text=True, env=buffered)
    assert (done.stdout.split(), done.stderr) == (["before", "60.0", "meanwhile", "after", "restored"], "")


@pytest.mark.filterwarnings("error")
def test_options_that_only_highs_knows_raise_no_warning():
    assert (least_above(2.5, mip_abs_gap=0.1), least_above(2.5, relaxed=True)) == (3, 2.5)


def test_it_solves_where_the_caller_has_run_highs_on_more_threads():
    def after_the_callers_own():
        with warnings.catch_warnings(action="ignore"):
            assert milp([1], integrality=[1], options={"threads": 2}).success
        return least_above(2.5)

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(after_the_callers_own).result() == 3
