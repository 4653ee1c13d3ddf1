"""A checksum of the whole PDF, kept in a comment inside it, which shows an edit to the pages.

The attachments are made before the pages, so the manifest cannot vouch for those. The comment
stands just before `startxref`, where it moves no object and PDF/A allows it.
"""

import re

from reportgen.archive.dossier import sha256

_MARK = b"%reportgen-sha256 "
_SEAL = re.compile(_MARK + rb"([0-9a-f]{64})\n(startxref\s+\d+\s+%%EOF\n?)")


def seal(pdf: bytes) -> bytes:
    at = pdf.rindex(b"startxref")
    return b"".join((pdf[:at], _MARK, sha256(pdf).encode(), b"\n", pdf[at:]))


def sealed_part(pdf: bytes) -> bytes | None:
    """The file as it was built, without what was appended since; None if it was rewritten."""
    for match in _SEAL.finditer(pdf):
        if sha256(pdf[: match.start()] + match[2]).encode() == match[1]:
            return pdf[: match.end()]
    return None
