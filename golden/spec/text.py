"""Bytes into text, for every file that a user gives. chardet names the encoding."""

import chardet

SAMPLED_BYTES = 1 << 20
# What chardet may find, and the codec for it. A file that starts as ASCII may go on in UTF-8.
_READ = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
CODECS = {"ascii": "utf-8"} | {name: name for name in _READ}
# Text may hold a terminal's colour codes, or DOS's end of file. They count as spaces.
_CONTROLS = bytes.maketrans(bytes(range(14, 32)), b" " * 18)


def encoding_of(start: bytes) -> str:
    """From a file's first bytes. Raises UnicodeError if they are not text."""
    found = chardet.detect(
        start.translate(_CONTROLS),
        max_bytes=SAMPLED_BYTES,
        include_encodings=CODECS,
        compat_names=False,
    )["encoding"]
    if not found:
        raise UnicodeError("it is not text")
    return CODECS[found]


def decoded(raw: bytes) -> str:
    return raw.decode(encoding_of(raw), "replace")
