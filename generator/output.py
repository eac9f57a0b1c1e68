"""Write the generated files to disk: all of them or none, and never over a user's own file."""

import os
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from . import stopping
from .emit.targets import signature
from .errors import BadInput
from .progress import tracked
from .runtime.python.compiling import compiler

CORE = compiler.Host().core_name


def _begins_with(path: Path, line: str) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(len(line.encode()) + 2).rstrip(b"\r\n") == line.encode()


@contextmanager
def _reported(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput(f"{error.filename or folder}: {error.strerror or error}") from None


def refuse_foreign(folder: Path, files: Mapping[str, str]) -> None:
    """Raise BadInput if writing `files` in `folder` would overwrite a file that is not seaeos's.

    A file is seaeos's own if it begins with the same line as the text that would replace it.
    """
    with _reported(folder):
        for name, text in files.items():
            path = folder / name
            for parent in path.parents:
                if parent.exists() and not parent.is_dir():
                    raise BadInput(f"{parent}: not a folder")
            if os.path.lexists(path) and not _begins_with(path, text.partition("\n")[0]):
                raise BadInput(
                    f"{path}: seaeos did not write this file and will not overwrite it; "
                    "move it, or write elsewhere"
                )


def differing(folder: Path, files: Mapping[str, str]) -> list[str]:
    """The names of the files that are missing from `folder`, or have another text there."""
    with _reported(folder):
        return [
            name
            for name, text in files.items()
            if not (folder / name).is_file() or (folder / name).read_bytes() != text.encode()
        ]


def leftovers(folder: Path, files: Mapping[str, str], packages: Collection[str]) -> list[str]:
    """Find the obsolete files: those that seaeos once wrote in `packages` and would not write now.

    Only the folders that seaeos writes in are searched: any other may hold someone else's copy.
    """
    parents = {Path(name).parent for name in files if Path(name).parts[0] in packages}
    with _reported(folder):
        found = (path for parent in sorted(parents) for path in sorted((folder / parent).glob("*")))
        names = (path.relative_to(folder).as_posix() for path in found)
        return [
            name
            for name in names
            if name not in files and _begins_with(folder / name, signature(name))
        ]


def write(
    folder: Path,
    files: Mapping[str, str],
    remove: Collection[str] = (),
    compile_packages: Collection[str] = (),
) -> list[str]:
    """Write `files` in `folder`, all or none, and return the names of the files that changed.

    The same step deletes the files in `remove`, and builds the C core of `compile_packages`.
    """
    refuse_foreign(folder, files)
    changed = differing(folder, files)
    # A signal may break off the making of the files, but not their move or the cleaning up.
    with _reported(folder), stopping.deferred():
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".seaeos-", dir=folder) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            with stopping.deferred(False):
                for name in files if compile_packages else changed:
                    (new / name).parent.mkdir(parents=True, exist_ok=True)
                    (new / name).write_bytes(files[name].encode())
                changed += [
                    f"{package}/{CORE}"
                    for package in compile_packages
                    if _build(new / package, folder / package / CORE)
                ]
            earlier = [
                f"{package}/{path.name}"
                for package in compile_packages
                for path in compiler.superseded(folder / package / CORE)
            ]
            _swap(folder, new, old, [*changed, *remove, *earlier])
    return changed


def why_cannot_compile() -> str | None:
    try:
        compiler.find_compiler()
    except compiler.BuildError as error:
        return str(error)
    return None


def _build(package: Path, existing: Path) -> bool:
    if compiler.is_current(package, existing):
        return False
    if os.path.lexists(existing) and compiler.MARK not in existing.read_bytes():
        raise BadInput(f"{existing}: seaeos did not build this file and will not overwrite it")
    try:
        compiler.build(package, package / CORE, track=tracked)
    except compiler.BuildError as error:
        raise BadInput(f"--compile: {error}") from None
    return True


def _swap(folder: Path, new: Path, old: Path, names: Collection[str]) -> None:
    """Move the named files from `folder` to `old`, and from `new` to `folder`. Undo on error."""
    touched = []
    try:
        for name in names:
            for base in (folder, old):
                (base / name).parent.mkdir(parents=True, exist_ok=True)
            touched.append((name, (folder / name).exists()))
            if touched[-1][1]:
                shutil.move(folder / name, old / name)
            if (new / name).exists():
                shutil.move(new / name, folder / name)
                _forget_bytecode(folder / name)
    except BaseException:
        for name, existed in touched:
            if (old / name).exists():
                shutil.move(old / name, folder / name)
            elif not existed:
                (folder / name).unlink(missing_ok=True)
        raise


def _forget_bytecode(source: Path) -> None:
    # Python trusts bytecode whose source has the same size and was written in the same second.
    if source.suffix == ".py":
        for cached in source.parent.glob(f"__pycache__/{source.stem}.*.pyc"):
            cached.unlink()
