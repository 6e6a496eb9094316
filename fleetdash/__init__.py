"""FleetDash: forecasts for people who plan the operation of an aircraft fleet.

    fleet = fleetdash.read_fleet("readings.xlsx", limits="limits.csv")
    fleetdash.rank(fleet).to_frame()

The names in `__all__` are the whole public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fleetdash.errors import InputError

__version__ = "0.3.0"
__all__ = ["Answer", "Fleet", "InputError", "__version__", "due", "rank", "read_fleet", "run"]

if TYPE_CHECKING:
    from fleetdash.api.answer import Answer
    from fleetdash.api.asking import rank, run
    from fleetdash.api.due_list import due
    from fleetdash.api.fleet import Fleet, read_fleet
else:
    # NumPy, SciPy and pandas take a second to import, so they wait until a name is used.
    _MODULES = {
        "Answer": "answer",
        "Fleet": "fleet",
        "read_fleet": "fleet",
        "rank": "asking",
        "run": "asking",
        "due": "due_list",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'fleetdash' has no attribute {name!r}")
        return getattr(import_module(f"fleetdash.api.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
