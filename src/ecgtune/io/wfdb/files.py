"""The files of a WFDB record, whose names old media hold in capitals."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecgtune.io.termination import scratch_folder


def wfdb_record(path: Path) -> Path | None:
    """Return the WFDB record that a path names or is a part of, without an extension."""
    suffix = path.suffix.lower()
    if suffix == ".hea" or (suffix in (".dat", ".mat") and has_header(path.with_suffix(""))):
        return path.with_suffix("")
    return path if has_header(path) else None


def has_header(record: Path) -> bool:
    return _on_disk(Path(f"{record}.hea")).is_file()


def files_of(record: Path) -> list[Path]:
    """Return a record's header and the files that it names: signals, or segments and theirs."""
    return [*map(_on_disk, _named_files(record))]


@contextmanager
def spelt_for_wfdb(record: Path) -> Iterator[Path]:
    """Yield the record's full path or, if its files are in capitals, that of links to them."""
    named = _named_files(record)
    if named == [*map(_on_disk, named)]:
        yield record.absolute()
        return
    with scratch_folder() as folder:
        for name, file in {file.name: _on_disk(file) for file in named}.items():
            Path(folder, name).symlink_to(file.absolute())
        yield Path(folder, record.name)


def stated_units(record: Path) -> list[str]:
    """Return each signal's unit as its header spells it. wfdb drops all but ASCII, so µV is V."""
    content = _on_disk(Path(f"{record}.hea")).read_bytes().removeprefix(codecs.BOM_UTF8)
    lines = [line.split() for line in content.splitlines()]
    signals = [words for words in lines if words and not words[0].startswith(b"#")][1:]
    return [_decoded(b"".join(words[2:3]).partition(b"/")[2]) for words in signals]


def _decoded(word: bytes) -> str:
    try:
        return word.decode("utf-8")
    except UnicodeDecodeError:
        return word.decode("latin-1")


def _named_files(record: Path, segments: bool = True) -> list[Path]:
    header = Path(f"{record}.hea")
    try:
        lines = _on_disk(header).read_text("latin-1").splitlines()
    except OSError:
        return [header]
    words = [line.split()[0] for line in lines if line.strip()]
    first, *names = [word for word in words if word[0] != "#"] or [""]
    parts = [record.parent / name for name in dict.fromkeys(names) if name != "~"]
    if "/" in first and segments:
        parts = [file for part in parts for file in _named_files(part, segments=False)]
    return [header, *parts]


def _on_disk(file: Path) -> Path:
    spellings = (file.name, file.stem + file.suffix.upper(), file.name.upper())
    return next((path for name in spellings if (path := file.parent / name).exists()), file)
