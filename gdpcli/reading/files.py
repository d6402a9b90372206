"""From a file as people save it to clean text: unpacked, decoded, with plain spaces and line ends."""

import codecs
import io
import re
import select
import sys
import unicodedata
from pathlib import Path
from typing import IO, Any

from gdpcli.hints import did_you_mean
from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.contents import remembered
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.nodes import Node, Source

STANDARD_INPUT = "<stdin>"

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_GZIP = b"\x1f\x8b"
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or another office document",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "rich text",
}
_SPACES = "\xa0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"
_LINE_ENDS = "\x85\u2028\u2029"
_INVISIBLE = "\ufeff\u200b\u2060\xad\u200e\u200f"
_SAVE_AS_UTF8 = "save the file as UTF-8"
_POLL_SECONDS = 0.1  # so that a silent pipe cannot outlast the limits


def load_file(path: Path, findings: Findings, mention: Node | None = None) -> Source:
    findings.files[str(path)] = None
    return source_of(str(path), load_bytes(path, mention), findings)


def load_bytes(path: Path, mention: Node | None = None) -> bytes:
    """If the file cannot be opened, the error points at its `mention` in another file."""
    return remembered(str(path), lambda: _from_disk(path, mention))


def _from_disk(path: Path, mention: Node | None) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(ceilings.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = "it is a folder" if isinstance(error, IsADirectoryError) else _reason(error)
        hint = _similar_file(path) if isinstance(error, FileNotFoundError) else ""
        what = f"'{path}'" if mention else "the file"
        raise Fault(f"cannot read {what}: {reason}", hint, node=mention or _whole(str(path))) from None
    check_size(str(path), len(data), "the file is")
    return data


def load_standard_input(findings: Findings, limits: Limits) -> Source:
    return source_of(STANDARD_INPUT, remembered(STANDARD_INPUT, lambda: _piped(limits)), findings)


def _piped(limits: Limits) -> bytes:
    """Read piece by piece, so that the limits also end a wait for a slow writer."""
    data = bytearray()
    try:
        stream = getattr(sys.stdin, "buffer", sys.stdin)
        read = getattr(stream, "read1", stream.read)
        while len(data) <= ceilings.FILE_BYTES:
            limits.check()
            if _is_ready(stream):
                if not (piece := read(2**20)):
                    break
                data += piece.encode() if isinstance(piece, str) else piece
    except OSError, ValueError, AttributeError:
        raise Fault("cannot read standard input", node=_whole(STANDARD_INPUT)) from None
    check_size(STANDARD_INPUT, len(data), "the file is")
    return bytes(data)


def _is_ready(stream: IO[Any]) -> bool:
    try:
        return bool(select.select([stream], [], [], _POLL_SECONDS)[0])
    except OSError, TypeError:  # a stream in memory, or a pipe on Windows
        return True


def tidy(text: str) -> str:
    """One spelling for what looks alike: line ends, spaces and accented letters."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    for characters, plain in ((_SPACES, " "), (_LINE_ENDS, "\n"), (_INVISIBLE, "")):
        text = re.sub(f"[{characters}]", plain, text)
    return unicodedata.normalize("NFC", text)


def spot(source: Source, offset: int) -> Node:
    """A node that stands for one character of a text."""
    line = source.text.count("\n", 0, offset) + 1
    return Node(None, "", source, line, offset - source.text.rfind("\n", 0, offset))


def source_of(name: str, data: bytes, findings: Findings) -> Source:
    data = unpacked(name, data)
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise Fault(f"this is {kind}, not plain text", "save it as plain text", node=_whole(name))
    # Old Windows tools end a file with Ctrl-Z.
    return Source(name, tidy(_decoded(name, data, findings)).rstrip("\x1a\0"))


def check_size(name: str, size: int, subject: str) -> None:
    if size > ceilings.FILE_BYTES:
        cause = f"{subject} larger than the limit of {ceilings.FILE_BYTES >> 20} MB"
        raise TooLarge(cause, "write repeated rows once, over a set", node=_whole(name))


def unpacked(name: str, data: bytes) -> bytes:
    if not data.startswith(_GZIP):
        return data

    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            data = stream.read(ceilings.FILE_BYTES + 1)
    except OSError, EOFError, zlib.error:
        raise Fault("the gzip archive is damaged or cut short", node=_whole(name)) from None
    check_size(name, len(data), "unpacked, the file is")
    return data


def _decoded(name: str, data: bytes, findings: Findings) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), _wide_encoding(data))
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            cause = f"the file begins as {marked.upper()} text, but byte {error.start + 1:,} breaks that"
            raise Fault(cause, _SAVE_AS_UTF8, node=_whole(name)) from None
        return _as_western(name, data, error.start, findings)


def _as_western(name: str, data: bytes, first: int, findings: Findings) -> str:
    """Reads each byte that is not UTF-8 as Windows-1252. Nothing in a file tells its code page, so say so."""
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    text = data.decode(errors="surrogateescape").translate(western)
    here = spot(Source(name, tidy(text)), len(tidy(data[:first].decode())))
    letter = western[0xDC00 + data[first]]
    cause = f"the file is not UTF-8; it is read as Windows-1252, where this is '{letter}'"
    findings.caution(Fault(cause, f"if that is wrong, {_SAVE_AS_UTF8}", node=here))
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by the zero bytes of a first character in ASCII."""
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    patterns = {"x000": "utf-32-le", "000x": "utf-32-be", "x0": "utf-16-le", "0x": "utf-16-be"}
    return patterns.get(zeros) or patterns.get(zeros[:2])


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or "the name is not valid").lower()


def _similar_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, (other.name for other in path.parent.iterdir()))
    except OSError:
        return ""


def _whole(name: str) -> Node:
    return Node(None, "", Source(name))
