"""Turns the bytes of a text file into text, whichever way an editor saved it."""

import codecs

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(raw: bytes) -> tuple[str, str]:
    """The text, and a note for the user if its encoding had to be presumed. Raises UnicodeDecodeError."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding), ""
    start = raw[:1000]
    if start.count(0) > len(start) / 4:  # UTF-16 with no mark: every other byte of Latin text is zero
        zeros_come_second = start[1::2].count(0) > start[::2].count(0)
        return raw.decode("utf-16-le" if zeros_come_second else "utf-16-be"), ""
    try:
        return raw.decode("utf-8"), ""
    except UnicodeDecodeError:
        if not raw.decode("utf-8", "ignore").isascii():  # partly UTF-8: Windows-1252 would garble that part
            raise
        return raw.decode("cp1252"), "is not UTF-8, so it was read as Windows-1252: check its accented letters"
