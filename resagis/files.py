"""The one place where users' files become bytes and text."""

import codecs
import gzip
import hashlib
import re
import zipfile
import zlib
from pathlib import Path

from resagis.errors import refuse
from resagis.limits import MAX_FILE_BYTES, MAX_TOML_BYTES
from resagis.notices import Log
from resagis.wording import suggest

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def check_file(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse a file that is absent or too large, and an archive that unpacks to too much."""
    try:
        if not path.is_file():
            if path.exists():
                raise refuse(path, "is a folder or a device, not a file")
            if re.search(r"[\t\n\r\f\x08]", str(path)):
                shown = repr(str(path))[1:-1].replace("\\x08", "\\b").replace("\\x0c", "\\f")
                cause = "in double quotes a backslash changes the letter after it"
                remedy = "write a Windows path with / or in 'single quotes'"
                raise refuse(shown, f"no such file: {cause}; {remedy}")
            beside = [other.name for other in path.parent.glob(f"*{path.suffix}")]
            hint = suggest(path.name, beside) if beside else "check the path"
            raise refuse(path, f"no such file; {hint}")
        size, verb = path.stat().st_size, "holds"
        if size <= limit and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                size, verb = sum(member.file_size for member in archive.infolist()), "unpacks to"
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
        raise refuse(path, f"cannot be read: {error}") from None
    if size > limit:
        raise refuse(path, f"{verb} {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Give a file's content, unpacked if it is gzipped."""
    check_file(path, limit)
    try:
        data = path.read_bytes()
        if not data.startswith(b"\x1f\x8b"):
            return data
        # A gzip header's size cannot be trusted, so count first and keep nothing.
        with gzip.open(path) as stream:
            stream.seek(limit)
            if stream.read(1):
                raise refuse(path, f"unpacks to more than the limit of {limit / 1e6:,.0f} MB")
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise refuse(path, f"cannot be read: {error}") from None


def toml_text(path: Path, file: str, log: Log) -> str:
    """Give the text of a study, model or message file, which messages call `file`."""
    return decode(read_bytes(path, MAX_TOML_BYTES), file, log)


def decode(data: bytes, file: str, log: Log, encoding: str | None = None) -> str:
    """Give the text of a file, with a notice if its code page had to be guessed."""
    declared = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if not declared and head.count(0) > len(head) / 4:  # UTF-16 without its mark
        declared = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(declared or "utf-8")
    except LookupError:
        raise refuse(file, f"encoding '{encoding}' is unknown; try 'cp1252'") from None
    except UnicodeError as error:
        if declared:
            raise refuse(file, f"is not {declared} text: {error}") from None
        guess = _guess_code_page(data)
        text = data.decode(guess, errors="replace")
        log.caution(
            "encoding_guessed",
            f"{file} is not valid UTF-8, and was read as {guess}. "
            "If names look wrong, save it as UTF-8 or set this input's `encoding`.",
        )
    if "\0" in text:
        raise refuse(file, "is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Numbers and English headings would drown the few words that tell.
    words = b" ".join(
        word for word in re.split(rb"[\x00-\x3f]+", data[:1_000_000]) if not word.isascii()
    )
    as_utf8 = words.decode("utf-8", errors="replace")
    if sum(not char.isascii() for char in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte
    # A few accents say too little to tell code pages apart, and Western is the usual one.
    if not re.search(rb"[\x80-\xff]{3}", words):
        return "cp1252"
    pages = ["cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "cp1256", "cp932", "gbk", "cp949"]
    best = from_bytes(words, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
