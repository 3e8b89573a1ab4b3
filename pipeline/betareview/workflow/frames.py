"""Result tables as they pass between jobs: exact in value and type, and never executable."""

import io
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from betareview.workflow.failures import BuildError


def pack(frames: Mapping[str, pd.DataFrame]) -> bytes:
    """Return tables as a NumPy archive: for each, its layout in JSON and an array a column."""
    arrays: dict[str, Any] = {}
    for name, frame in frames.items():
        layout = {}
        for index, (header, column) in enumerate(frame.items()):
            arrays[f"{name}/{index}"], layout[header] = _encode(column)
        text = json.dumps(layout, default=lambda value: {} if value is pd.NA else value.item())
        arrays[name] = np.frombuffer(text.encode(), np.uint8)
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


class Saved(Mapping[str, pd.DataFrame]):
    """The tables in some files, each read when asked for. Pieces of one are joined in order."""

    def __init__(self, paths: Iterable[Path | str]) -> None:
        self._files: dict[str, list[Path]] = {}
        for path in map(Path, paths):
            with _opened(path) as archive:
                for name in (name for name in archive if "/" not in name):
                    self._files.setdefault(name, []).append(path)

    def __getitem__(self, name: str) -> pd.DataFrame:
        return pd.concat([_read(path, name) for path in self._files[name]], ignore_index=True)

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
    # By type and text, since 1 equals True, and 0.0 equals −0.0.
    cells = column.tolist()
    keys = [cell if type(cell) is str else (type(cell), repr(cell)) for cell in cells]
    values = dict(zip(keys, cells, strict=True))
    position = {key: index for index, key in enumerate(values)}
    codes = np.fromiter(map(position.__getitem__, keys), np.int32, len(keys))
    return codes, {"values": list(values.values()), "dtype": str(dtype)}


def _decode(array: np.ndarray, layout: Mapping[str, Any] | None) -> "pd.Series[Any]":
    if layout is None:
        return pd.Series(array)
    values = [pd.NA if isinstance(value, dict) else value for value in layout["values"]]
    if "ordered" in layout:
        return pd.Series(pd.Categorical.from_codes(array, pd.Index(values), layout["ordered"]))
    return pd.Series(values, dtype=layout["dtype"]).take(array).reset_index(drop=True)


def _read(path: Path, name: str) -> pd.DataFrame:
    with _opened(path) as archive:
        layouts = enumerate(json.loads(archive[name].tobytes()).items())
        columns = {head: _decode(archive[f"{name}/{i}"], layout) for i, (head, layout) in layouts}
    return pd.DataFrame(columns)


@contextmanager
def _opened(path: Path) -> Iterator[Mapping[str, np.ndarray]]:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            yield archive
    except BadZipFile as error:
        path.unlink(missing_ok=True)
        raise BuildError("A saved result was damaged, and is discarded. Build again.") from error
