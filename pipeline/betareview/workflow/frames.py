"""Result tables as they pass between jobs: exact in value and type, and never executable."""

import io
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from betareview.workflow.failures import BuildError


def pack(frames: Mapping[str, pd.DataFrame]) -> bytes:
    """Return tables as a NumPy archive: an array for each plain column, and JSON for the rest."""
    arrays: dict[str, Any] = {}
    layout: dict[str, dict[str, Any]] = {name: {} for name in frames}
    for name, frame in frames.items():
        for header, column in frame.items():
            if isinstance(column.dtype, np.dtype) and not column.dtype.hasobject:
                entry: dict[str, Any] = {"array": f"a{len(arrays)}"}
                arrays[entry["array"]] = column.to_numpy()
            else:
                entry = {"dtype": str(column.dtype), "values": column.tolist()}
            if isinstance(column.dtype, pd.CategoricalDtype):
                entry |= {"categories": [*column.cat.categories], "ordered": column.cat.ordered}
            layout[name][str(header)] = entry
    text = json.dumps(layout, default=lambda value: {} if value is pd.NA else value.item())
    buffer = io.BytesIO()
    np.savez(buffer, layout=np.frombuffer(text.encode(), np.uint8), **arrays)
    return buffer.getvalue()


def unpack(paths: Iterable[Path | str]) -> dict[str, pd.DataFrame]:
    """Return the tables in some files, joining in order the pieces that share a name."""
    pieces = defaultdict(list)
    for path in paths:
        for name, frame in _read(Path(path)).items():
            pieces[name].append(frame)
    return {name: pd.concat(frames, ignore_index=True) for name, frames in pieces.items()}


def _read(path: Path) -> dict[str, pd.DataFrame]:
    try:
        with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as archive:
            layout = json.loads(archive["layout"].tobytes())
            return {
                name: pd.DataFrame({head: _column(e, archive) for head, e in columns.items()})
                for name, columns in layout.items()
            }
    except (BadZipFile, EOFError, ValueError) as error:
        path.unlink(missing_ok=True)
        raise BuildError("A saved result was damaged, and is discarded. Build again.") from error


def _column(entry: Mapping[str, Any], archive: Mapping[str, Any]) -> "pd.Series[Any]":
    if "array" in entry:
        return pd.Series(archive[entry["array"]])
    dtype = entry["dtype"]
    if "categories" in entry:
        dtype = pd.CategoricalDtype(entry["categories"], entry["ordered"])
    values = [pd.NA if isinstance(value, dict) else value for value in entry["values"]]
    return pd.Series(values, dtype=dtype)
