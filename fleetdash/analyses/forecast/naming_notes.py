"""Notes on the fleet that name aircraft, and what each of them says of one aircraft alone."""

from collections.abc import Iterable, Sequence

from fleetdash.phrases import listed

Mention = tuple[str, str]  # an aircraft's name, and its entry in the note's list


class NamingNote(str):
    """It is plain text to all but `notes_about`."""

    before: str
    mentions: Sequence[Mention]
    after: str


def naming_note(before: str, mentions: Sequence[Mention], after: str, most: int = 6) -> NamingNote:
    note = NamingNote(before + listed([entry for _, entry in mentions], most) + after)
    note.before = before
    note.mentions = mentions
    note.after = after
    return note


def notes_about(aircraft: str, notes: Iterable[str]) -> list[str]:
    """Those that name nobody, and the aircraft's own part of the others, even where their lists were cut short."""
    kept = []
    for note in notes:
        if not isinstance(note, NamingNote):
            kept.append(note)
        elif entries := [entry for name, entry in note.mentions if name == aircraft]:
            kept.append(note.before + listed(entries) + note.after)
    return kept
