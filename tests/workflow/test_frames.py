"""Tables pass between jobs unchanged."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betareview import BuildError
from betareview.workflow.frames import Saved, save

AWKWARD = pd.DataFrame(
    {
        "float": [0.1 + 0.2, np.nan, -np.inf, 5e-324],
        "int": [1, -2, 2**62, 0],
        "bool": [True, False, True, False],
        "verdict": pd.array([True, None, False, True], dtype="boolean"),
        "count": pd.array([1, None, 3, 4], dtype="Int64"),
        "text": ["1.10", "", None, "=β\x00"],
        "looks missing": ["NA", "nan", "null", "true"],
        "mixed": pd.Series([np.float64(1.5), "1.5", None, pd.NA], dtype=object),
        "equal": pd.Series([1, True, 0.0, -0.0], dtype=object),
        "category": pd.Categorical(["b", None, "a", "b"], ["b", "a", "unused"], ordered=True),
    }
)


def saved(path, frames):
    save(path, frames.items())
    return path


@pytest.mark.parametrize("rows", [0, 1, 4])
def test_values_and_types_survive(tmp_path, rows):
    frame = AWKWARD.head(rows)
    back = Saved([saved(tmp_path / "a.npz", {"table": frame})])["table"]
    pd.testing.assert_frame_equal(back, frame, check_exact=True)
    assert list(map(repr, back["equal"])) == list(map(repr, frame["equal"]))


@given(st.lists(st.floats(), min_size=1))
def test_every_bit_of_a_number_survives(tmp_path_factory, values):
    path = saved(tmp_path_factory.mktemp("bits") / "a.npz", {"t": pd.DataFrame({"x": values})})
    assert Saved([path])["t"]["x"].to_numpy().tobytes() == np.array(values).tobytes()


def test_pieces_join_in_the_order_given(tmp_path):
    paths = [saved(tmp_path / f"{9 - i}.npz", {"table": AWKWARD[i : i + 1]}) for i in range(4)]
    pd.testing.assert_frame_equal(Saved(paths)["table"], AWKWARD)


def test_a_damaged_file_is_discarded_so_that_the_next_build_remakes_it(tmp_path):
    path = tmp_path / "a.npz"
    path.write_bytes(saved(path, {"table": AWKWARD}).read_bytes()[:-40])
    with pytest.raises(BuildError, match="Build again"):
        Saved([path])
    assert not path.exists()
