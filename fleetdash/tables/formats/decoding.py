"""Bytes to text, in the encodings that spreadsheets save."""

import codecs
import re

from fleetdash.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {"cp1251": "Cyrillic", "cp1252": "Western European"}
SAMPLE_BYTES = 1_000_000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be inferred."""
    chosen = encoding or _marked_encoding(content) or _unmarked_encoding(content)
    try:
        text = content.decode(chosen).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        row = content[: error.start].decode(chosen, errors="replace").count("\n") + 1
        raise InputError(
            f"Row {row} holds the byte 0x{content[error.start]:02X}, which is not {chosen} text. "
            "Save the file as CSV UTF-8, or choose its encoding.",
            "encoding",
        ) from None
    if encoding is None and chosen in _CODE_PAGES:
        return text, [f"Text was read as {chosen} ({_CODE_PAGES[chosen]}). If names look wrong, choose the encoding."]
    return text, []


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked_encoding(content: bytes) -> str:
    sample = content[:SAMPLE_BYTES]
    if sample.count(0) > len(sample) / 5:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if content.isascii():
        return "utf-8"
    sample = b"\n".join(re.findall(rb"[a-zA-Z]?[\x80-\xff]+[a-zA-Z]?", content)[:10_000])
    # Mostly valid UTF-8 is UTF-8 with a damaged byte, which `decode` then names.
    attempt = sample.decode("utf-8", errors="replace")
    if 2 * attempt.count("\ufffd") <= sum(not character.isascii() for character in attempt):
        return "utf-8"
    # Cyrillic words are runs of high bytes, while accents sit among Latin letters. General detectors need
    # more words than a table of numbers has.
    cyrillic = len(re.findall(rb"[\xc0-\xff]{2}", sample))
    accented = len(re.findall(rb"[a-zA-Z][\xb5\xc0-\xff]|[\xb0\xb5\xc0-\xff][a-zA-Z]", sample))
    return "cp1252" if accented > cyrillic else "cp1251"
