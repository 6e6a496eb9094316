"""Where the shipped styles and examples are."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """`assets` or `data`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
