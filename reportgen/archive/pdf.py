"""Taking a report apart: its attachments, and whether its pages are still as they were built."""

import hashlib
import io
from dataclasses import dataclass

import pypdf
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, StreamObject

from reportgen.archive.dossier import MANIFEST, RESULT, Dossier, Manifest, source_file_name
from reportgen.archive.seal import sealed_part
from reportgen.model.errors import InputError, Problem
from reportgen.model.text import Text

# The result of 10 000 elements unpacks to 200 MB.
_LARGEST_ATTACHMENT = 300_000_000
_VISIBLE = ("/Contents", "/Resources", "/MediaBox", "/CropBox", "/Rotate")

_UNREADABLE = Text(
    "это не PDF-файл, либо он повреждён или защищён паролем.",
    "this is not a PDF, or it is damaged or protected by a password.",
)
_FOREIGN = Text(
    "в PDF нет вложений reportgen: он создан другой программой или напечатан в PDF заново. "
    "Возьмите исходный файл отчёта.",
    "the PDF has no reportgen attachments: another program made it, or it was printed to PDF "
    "anew. Use the original report.",
)
_LOST = Text(
    "Вложение «{name}» отсутствует, повреждено или повторяется.",
    'The attachment "{name}" is missing, damaged or doubled.',
)
_REWRITTEN = Text(
    "PDF изменён или пересохранён после создания; его страницам нельзя доверять.",
    "The PDF was edited or saved again after it was built; its pages cannot be vouched for.",
)
_PAGES_EDITED = Text(
    "Страницы или вложения отчёта изменены после его создания.",
    "The pages or attachments of the report were edited after it was built.",
)
_APPENDED = Text(
    "К PDF добавлены подписи, примечания или свойства. Они не проверяются; страницы под ними "
    "не изменились.",
    "Signatures, comments or properties were added to the PDF. They are not checked; the pages "
    "under them are unchanged.",
)


@dataclass(frozen=True, slots=True)
class OpenedReport:
    dossier: Dossier | None  # None when an attachment is lost; a fault says which
    faults: tuple[Text, ...]
    notes: tuple[Text, ...]


def open_report(pdf: bytes) -> OpenedReport:
    """Raises InputError for a file that is not a report of ours."""
    built = sealed_part(pdf)
    try:
        files = _attachments(pdf)
        edited = built is not None and built != pdf and _looks(built) != _looks(pdf)
    except Exception as error:  # pypdf meets a damaged file with exceptions of every kind
        raise InputError([Problem(_UNREADABLE)]) from error
    if built is None and MANIFEST not in files and RESULT not in files:
        raise InputError([Problem(_FOREIGN)])

    dossier, faults = _assemble(files)
    if built is None:
        faults.append(_REWRITTEN)
    elif edited:
        faults.append(_PAGES_EDITED)
    appended = built is not None and built != pdf and not edited
    return OpenedReport(dossier, tuple(faults), (_APPENDED,) if appended else ())


def _assemble(files: dict[str, bytes | None]) -> tuple[Dossier | None, list[Text]]:
    try:
        manifest = Manifest.from_bytes(files.get(MANIFEST) or b"")
    except ValueError:
        return None, [_LOST.format(name=MANIFEST)]
    names = (source_file_name(manifest.source_name), RESULT)
    source, result = map(files.get, names)
    if source is None or result is None:
        return None, [_LOST.format(name=name) for name in names if files.get(name) is None]
    return Dossier(manifest, source, result), []


def _attachments(pdf: bytes) -> dict[str, bytes | None]:
    """By name; None where two files share one, as a viewer might open either."""
    files: dict[str, bytes | None] = {}
    with pypdf.apply_configuration(zlib_maximum_output_length=_LARGEST_ATTACHMENT):
        for attachment in pypdf.PdfReader(io.BytesIO(pdf)).attachment_list:
            name = attachment.alternative_name or attachment.name
            files[name] = None if name in files else attachment.content
    return files


def _looks(pdf: bytes) -> list[bytes]:
    """Digests of each page with all that it draws, and of the attachments."""
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    seen: dict[int, bytes] = {}

    def digest(item: object) -> bytes:
        if isinstance(item, IndirectObject):
            if item.idnum not in seen:
                seen[item.idnum] = b""  # resources refer to themselves
                seen[item.idnum] = digest(item.get_object())
            return seen[item.idnum]
        if isinstance(item, DictionaryObject):
            parts = [key.encode() + digest(item.raw_get(key)) for key in sorted(item)]
            if isinstance(item, StreamObject):
                parts.append(item.get_data())
        elif isinstance(item, ArrayObject | list):
            parts = [digest(member) for member in item]
        else:
            parts = [repr(float(item) if isinstance(item, int | float) else item).encode()]
        return hashlib.sha256(b"".join(parts)).digest()

    pages = [digest([page.get(key) for key in _VISIBLE]) for page in reader.pages]
    return [*pages, digest(_attachments(pdf).get(MANIFEST))]
