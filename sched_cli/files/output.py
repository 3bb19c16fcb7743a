"""Writes files whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sched_cli.core import jsontext
from sched_cli.core.errors import InputError, blame, quote

_SUFFIXES = (".json", ".yaml", ".yml")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failure to write into an input error that names the path."""
    try:
        yield
    except OSError as error:
        with blame(str(path)):
            raise InputError(f"cannot write there: {error.strerror}") from None


def ensure_document_path(path: Path, unless_it_is: str | None = None) -> None:
    """Refuses now what `write_document` would refuse after a long search, and the file of the input."""
    with writing(path), blame(str(path)):
        if unless_it_is and os.path.realpath(path) == os.path.realpath(unless_it_is):
            raise InputError("this is the instance, which would be lost; name another file")
        if path.is_dir():
            raise InputError("this is a folder; name a file")
        if path.suffix.lower() not in _SUFFIXES:
            raise InputError(
                f"expected the suffix {' or '.join(_SUFFIXES)}, got {quote(path.suffix or None)}"
            )
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("cannot write there: the file is read-only")
        draft = _draft_beside(path.resolve())
        draft.touch()
        draft.unlink()


def write_document(path: Path, document: Mapping[str, Any]) -> None:
    ensure_document_path(path)
    if path.suffix.lower() == ".json":
        text = jsontext.readable(document)
    else:
        from sched_cli.files.yamltext import to_yaml

        text = to_yaml(document)
    write_file(path, text.encode())


def write_file(path: Path, content: bytes) -> None:
    with writing(path):
        target = path.resolve()  # through a link, not over it
        draft = _draft_beside(target)
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    with writing(path):
        path.mkdir(parents=True, exist_ok=True)


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".sched-{secrets.token_hex(6)}.tmp")
