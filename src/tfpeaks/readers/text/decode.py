"""Open users' files and decode their text, however it was saved."""

import codecs
import io
import re
import stat
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from tfpeaks.errors import InputError
from tfpeaks.readers.text.packed import GZIP_MARK, open_unpacked
from tfpeaks.utils import limits

WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")

STRAY_BYTES = "tfpeaks.stray_bytes"
"""An error handler for decoding: a byte that does not fit was pasted in from Windows."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_USUAL_CHARACTERS = frozenset("àáâãäåæçèéêëíîïñóôõöøùúûüßÅÄÉÖØÜµ°’“”–—€\xa0")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("utf-16", "utf-32")):
        return "\ufffd", error.end
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(STRAY_BYTES, _as_windows)


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """A file that is there and not empty, open for reading bytes. A gzip file is unpacked."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{path.name} is missing: {path} does not exist. Check the path."
        ) from None
    except (OSError, ValueError) as error:
        raise _unreadable(path, error) from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is a folder or a device. Give the path of a file.")
    if not status.st_size:
        raise InputError(f"{path.name} is empty. Copy or export it again.")
    try:
        with path.open("rb") as file:
            if not file.peek(len(GZIP_MARK)).startswith(GZIP_MARK):
                yield file
                return
        with open_unpacked(path, status) as content:
            yield content
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(f"{path.name} cannot be read ({cause}). Check its path and permissions.")


def read_head(path: Path, size: int = 256) -> bytes:
    """The first bytes of a file, by which its format is told."""
    with opened(path) as file:
        return file.read(size)


def size_of(path: Path) -> int:
    """The number of bytes that `opened` gives."""
    with opened(path) as file:
        return file.seek(0, io.SEEK_END)


def is_binary(path: Path) -> bool:
    """Whether the start of a file shows that it is no text."""
    head = read_head(path, 4096)
    text = head.decode(encoding_of(head), STRAY_BYTES).rstrip("\x00\x1a")
    return not text or _CONTROL.search(text) is not None


def read_bytes(path: Path, max_bytes: int = limits.TABLE_BYTES) -> bytes:
    """A whole file, unless it is too large for its kind."""
    with opened(path) as file:
        if size_of(path) > max_bytes:
            raise InputError(
                f"{path.name} is larger than {max_bytes / limits.MB:g} MB, the limit for this "
                "kind of file. Check that it is the right file."
            )
        return file.read(max_bytes)


def read_text(path: Path, max_bytes: int = limits.TABLE_BYTES) -> str:
    """A whole text file, as `decode` gives it."""
    return decode(read_bytes(path, max_bytes), path.name)


def decode(data: bytes, name: str) -> str:
    """Text with plain line ends and without byte-order marks."""
    text = data.decode(encoding_of(data), STRAY_BYTES).translate(_INVISIBLE)
    text = plain_line_ends(text.rstrip("\x00\x1a"))
    if _CONTROL.search(text):
        raise InputError(
            f"{name} is damaged, or in a binary format that tfpeaks does not read. "
            "Export it again, as EDF or as text."
        )
    return text


def plain_line_ends(text: str) -> str:
    """Text whose lines end in a line feed. Python's csv module doubles the return on Windows."""
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def decode_field(data: bytes) -> str:
    """A short field of a binary file, on one line and without padding."""
    data = data.strip(b"\x00").split(b"\x00")[0]
    text = data.decode(_byte_encoding(data), STRAY_BYTES)
    return " ".join(_CONTROL.sub(" ", text).split())


def encoding_of(data: bytes) -> str:
    """The encoding of a text file, from its first bytes or all of them."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 > 8 * head[low::2].count(0):
            return encoding
    return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else _byte_encoding(data)


def _byte_encoding(data: bytes) -> str:
    """UTF-8 unless most letters do not fit it, and then the code page that gives usual letters."""
    if data.isascii():
        return "utf-8"
    high = b" ".join(match[0] for match in islice(re.finditer(rb"[\x80-\xff]+", data), 10_000))
    as_utf8 = high.decode("utf-8", "replace").replace(" ", "")
    if as_utf8.count("\ufffd") <= len(as_utf8) / 2:
        return "utf-8"
    return max(
        WESTERN_CODE_PAGES,
        key=lambda page: sum(c in _USUAL_CHARACTERS for c in high.decode(page, "replace")),
    )


def trim(cell: str) -> str:
    """Text without the spaces and invisible marks around it."""
    return cell.strip() if cell.isascii() else cell.translate(_INVISIBLE).strip()


def fold(text: str) -> str:
    """Text for comparing: in lower case and without accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(part for part in parts if not unicodedata.combining(part))


def quoted(text: object) -> str:
    """A value for a message: in quotes, on one line and not too long."""
    line = " ".join(str(text).split())
    return f'"{line[:60]}..."' if len(line) > 60 else f'"{line}"'


def listed(items: Iterable[str], most: int = 8) -> str:
    """The first few items, for a message."""
    names = list(items)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
