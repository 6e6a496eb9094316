"""Words that say something of a heading or an entry, wherever in it they stand."""

import re

from fleetdash.tables.columns.vocabulary import words


class Phrases:
    """Phrases with commas between. A star stands for any ending."""

    def __init__(self, phrases: str) -> None:
        choices = "|".join(phrase.replace("*", r"\w*") for phrase in phrases.split(", "))
        self._pattern = re.compile(rf"\b(?:{choices})\b")

    def __call__(self, text: str) -> bool:
        return bool(self._pattern.search(" ".join(words(text))))

    def taken_from(self, text: str) -> str:
        """The text's other words."""
        return " ".join(self._pattern.sub("", " ".join(words(text))).split())

    def are_all_of(self, text: str) -> bool:
        return not self.taken_from(text)
