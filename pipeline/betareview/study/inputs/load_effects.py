"""The ``load_effects`` and ``load_durations`` tables, as they hold for one edition."""

from collections.abc import Iterator

from betareview.standards.models import Model
from betareview.study.inputs.models import model_part
from betareview.study.model import Study
from betareview.study.table import Record


def for_all(study: Study, resistance: str) -> bool:
    """Return whether a ``resistance`` cell stands for every resistance."""
    named = study.tables["resistances"].names("resistance")
    return resistance.lower() in ("", "all") and resistance not in named


def _by_resistance(study: Study, table: str, edition: str) -> Iterator[tuple[str, Record]]:
    """Yield each resistance with each row that holds for it; a row replaces those before it.

    A row that names the resistance replaces one for all. Among those, the edition's own does.
    """
    rows = study.tables[table].rows
    records = rows[rows["edition"].isin(["", edition])].reset_index().to_dict("records")
    records.sort(key=lambda row: (not for_all(study, row["resistance"]), row["edition"] != ""))
    every = study.tables["resistances"].names("resistance")
    for row in records:
        for name in every if for_all(study, row["resistance"]) else [row["resistance"]]:
            yield name, row


def load_effect_model(row: Record) -> Model:
    """Return the θ_E that a row describes."""
    return Model((model_part({**row, "part": "", "power": 1.0}),))


def load_effect_rows(study: Study, edition: str) -> dict[str, Record]:
    """Return the row for each resistance that has one, with its ``index`` in the table."""
    return dict(_by_resistance(study, "load_effects", edition))


def load_effect_models(study: Study, edition: str) -> dict[str, Model]:
    """Return θ_E for each resistance that has one."""
    return {name: load_effect_model(row) for name, row in load_effect_rows(study, edition).items()}


def load_durations(study: Study, edition: str) -> dict[str, dict[str, float]]:
    """Return resistance → action → load duration factor, where one is given."""
    factors: dict[str, dict[str, float]] = {}
    for name, row in _by_resistance(study, "load_durations", edition):
        factors.setdefault(name, {})[row["action"]] = row["factor"]
    return factors
