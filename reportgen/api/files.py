"""Reading and writing users' files, with failures put in plain words."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reportgen.model.errors import InputError, MachineError, Problem, ReportgenError
from reportgen.model.text import Language, Text

PathLike = str | os.PathLike[str]

_LARGEST_MB = 200

_MISSING = Text("Файл «{path}» не найден. Проверьте путь.", 'No file "{path}". Check the path.')
_FOLDER = Text("«{path}» — папка, а нужен файл.", '"{path}" is a folder; a file is needed.')
_TOO_LARGE = Text(
    "Файл «{path}» больше {limit} МБ. Проверьте, тот ли это файл.",
    'The file "{path}" is over {limit} MB. Check that it is the right one.',
)
_UNREADABLE = Text(
    "Не удалось прочитать «{path}» ({detail}). Закройте файл в других программах и проверьте "
    "права доступа.",
    'Cannot read "{path}" ({detail}). Close it in other programs and check your access to it.',
)
_LOCKED = Text(
    "Не удалось записать «{path}»: файл открыт в другой программе или защищён от записи. "
    "Закройте его или укажите другое место.",
    'Cannot write "{path}": it is open in another program, or read-only. Close it, or choose '
    "another place.",
)
_UNWRITABLE = Text(
    "Не удалось записать «{path}» ({detail}). Проверьте путь и свободное место на диске.",
    'Cannot write "{path}" ({detail}). Check the path and the free space on the disk.',
)
_TAKEN = Text(
    "Файл «{path}» уже есть, и в нём другие данные; он не изменён. Укажите другое место.",
    '"{path}" exists and holds other data; it was left as it is. Choose another place.',
)


def refusal(message: Text, **values: object) -> InputError:
    return InputError([Problem(message.format(**values))])


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Errors raised in the block speak this language."""
    try:
        yield
    except ReportgenError as error:
        raise type(error)(error.problems, language) from error.__cause__


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(_FOLDER, path=path)
        if path.stat().st_size > _LARGEST_MB * 2**20:
            raise refusal(_TOO_LARGE, path=path, limit=_LARGEST_MB)
        return path.read_bytes()
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ENOTDIR, errno.EINVAL, errno.ENAMETOOLONG):
            raise refusal(_MISSING, path=path) from error
        message = _UNREADABLE.format(path=path, detail=error.strerror)
        raise MachineError([Problem(message)]) from error


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Afterwards the file is either as it was or complete, whatever interrupts the writing."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".reportgen-{os.urandom(6).hex()}.tmp")
    try:
        if target.is_dir():
            raise refusal(_FOLDER, path=path)
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        message = _LOCKED if isinstance(error, PermissionError) else _UNWRITABLE
        raise MachineError([Problem(message.format(path=path, detail=error.strerror))]) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def restore_files(files: dict[Path, bytes]) -> None:
    """Write stored files out, or none of them if any would replace different data."""
    taken = [
        Problem(_TAKEN.format(path=path))
        for path, content in files.items()
        if path.exists() and not _holds(path, content)
    ]
    if taken:
        raise InputError(taken)
    for path, content in files.items():
        if not path.exists():
            write_file(path, [content])


def names_folder(given: PathLike) -> bool:
    """Whether the path is a folder, or is spelled as one."""
    return os.fspath(given).endswith(("/", os.sep)) or Path(given).is_dir()


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False
