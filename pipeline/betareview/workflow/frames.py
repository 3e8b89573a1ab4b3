"""Result tables as they pass between jobs: exact in value and type, and never executable."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd

from betareview.workflow.failures import BuildError
from betareview.workflow.files import move, partial_name


def save(path: Path, frames: Iterable[tuple[str, pd.DataFrame]]) -> None:
    """Write tables as a NumPy archive: for each, its layout in JSON and an array a column."""
    partial = partial_name(path)
    with ZipFile(partial, "w") as archive:
        for name, frame in frames:
            for key, array in _arrays(name, frame):
                with archive.open(f"{key}.npy", "w", force_zip64=True) as file:
                    np.lib.format.write_array(file, array, allow_pickle=False)
    move(partial, path)


def _arrays(name: str, frame: pd.DataFrame) -> Iterator[tuple[str, np.ndarray]]:
    layout = {}
    for index, (header, column) in enumerate(frame.items()):
        array, layout[header] = _encode(column)
        yield f"{name}/{index}", array
    text = json.dumps(layout, default=lambda value: {} if value is pd.NA else value.item())
    yield name, np.frombuffer(text.encode(), np.uint8)


class Saved(Mapping[str, pd.DataFrame]):
    """The tables in some files, each read when asked for. Pieces of one are joined in order."""

    def __init__(self, paths: Iterable[Path | str]) -> None:
        self._files: dict[str, list[Path]] = {}
        for path in map(Path, paths):
            with _opened(path) as archive:
                for name in (name for name in archive if "/" not in name):
                    self._files.setdefault(name, []).append(path)

    def __getitem__(self, name: str) -> pd.DataFrame:
        pieces = [_read(path, name) for path in self._files[name]]
        return pieces[0] if len(pieces) == 1 else pd.concat(pieces, ignore_index=True)

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


def _encode(column: "pd.Series[Any]") -> tuple[np.ndarray, dict[str, Any] | None]:
    """Return a plain column as it is, and any other as positions in a list of values."""
    dtype = column.dtype
    if isinstance(dtype, np.dtype) and not dtype.hasobject:
        return column.to_numpy(), None
    if isinstance(dtype, pd.CategoricalDtype):
        categories = {"values": dtype.categories.tolist(), "ordered": dtype.ordered}
        return column.cat.codes.to_numpy(), categories
    if isinstance(dtype, pd.StringDtype) and not column.hasnans:
        codes, names = pd.factorize(column)
        return codes.astype(np.int32), {"values": names.tolist(), "dtype": str(dtype)}
    # By type and text, since 1 equals True, and 0.0 equals −0.0.
    cells = column.tolist()
    keys = [cell if type(cell) is str else (type(cell), repr(cell)) for cell in cells]
    values = dict(zip(keys, cells, strict=True))
    position = {key: index for index, key in enumerate(values)}
    codes = np.fromiter(map(position.__getitem__, keys), np.int32, len(keys))
    return codes, {"values": list(values.values()), "dtype": str(dtype)}


def _decode(array: np.ndarray, layout: Mapping[str, Any] | None) -> "pd.Series[Any]":
    if layout is None:
        return pd.Series(array, copy=False)
    values = [pd.NA if isinstance(value, dict) else value for value in layout["values"]]
    if "ordered" in layout:
        return pd.Series(pd.Categorical.from_codes(array, pd.Index(values), layout["ordered"]))
    return pd.Series(values, dtype=layout["dtype"]).take(array).reset_index(drop=True)


def _read(path: Path, name: str) -> pd.DataFrame:
    with _opened(path) as archive:
        layouts = enumerate(json.loads(archive[name].tobytes()).items())
        columns = {head: _decode(archive[f"{name}/{i}"], layout) for i, (head, layout) in layouts}
    return pd.DataFrame(columns, copy=False)


@contextmanager
def _opened(path: Path) -> Iterator[Mapping[str, np.ndarray]]:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            yield archive
    except BadZipFile as error:
        path.unlink(missing_ok=True)
        raise BuildError("A saved result was damaged, and is discarded. Build again.") from error
