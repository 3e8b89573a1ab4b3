"""The biases and coefficients of variation that a situation's β rests on, and varying one."""

from dataclasses import dataclass, replace

from betareview.analyses.review.workings import LOAD_EFFECT
from betareview.standards.design import acting_effects
from betareview.standards.editions import Edition
from betareview.standards.models import Model, ModelPart
from betareview.study.inputs.review import ReviewInputs

RESISTANCE, ACTION, POINT_IN_TIME = "resistance", "action", "point in time"


@dataclass(frozen=True)
class Assumption:
    """One cell of the ``resistances``, ``actions`` or ``load_effects`` table.

    Attributes:
        kind: Whether it is of a resistance, an action, its point-in-time model, or θ_E.
        model: The name of the action, or else of the resistance.
        part: The name of the part, which may be blank.
        parameter: ``bias`` or ``cov``.
    """

    kind: str
    model: str
    part: str
    parameter: str

    def value(self, edition: Edition) -> float:
        """Return its value in an edition, which is 0 if the edition has no such part."""
        part = self._part(edition)
        return getattr(part, self.parameter) if part else 0.0

    def scaled(self, edition: Edition, multiplier: float) -> Edition:
        """Return the edition with this value multiplied."""
        if (old := self._part(edition)) is None:
            return edition
        # The limits of a truncated normal move with its mean, so that only its scale changes.
        fields = ("bias", "lower", "upper") if self.parameter == "bias" else ("cov",)
        values = {name: getattr(old, name) for name in fields}
        new = replace(old, **{k: v * multiplier for k, v in values.items() if v is not None})

        def swapped(model: Model) -> Model:
            return Model(tuple(new if part == old else part for part in model.parts))

        if self.kind == RESISTANCE:
            model = swapped(edition.resistances[self.model])
            return replace(edition, resistances={**edition.resistances, self.model: model})
        if self.kind == LOAD_EFFECT:
            model = swapped(edition.load_effects[self.model])
            return replace(edition, load_effects={**edition.load_effects, self.model: model})
        action = edition.actions[self.model]
        now = action.point_in_time and swapped(action.point_in_time)
        action = replace(action, maximum=swapped(action.maximum), point_in_time=now)
        return replace(edition, actions={**edition.actions, self.model: action})

    def _part(self, edition: Edition) -> ModelPart | None:
        parts = _parts(edition, self.kind, self.model)
        return next((part for part in parts if part.name == self.part), None)


def _parts(edition: Edition, kind: str, name: str) -> list[ModelPart]:
    if kind == RESISTANCE:
        return list(edition.resistances[name].parts)
    if kind == LOAD_EFFECT:
        return list(edition.load_effects[name].parts) if name in edition.load_effects else []
    action = edition.actions[name]
    if kind == ACTION:
        return list(action.maximum.parts)
    # A part that is the same as the maximum's is one assumption with it.
    pairs = zip(action.companion.parts, action.maximum.parts, strict=True)
    return [now for now, peak in pairs if now != peak]


def assumptions(inputs: ReviewInputs) -> list[Assumption]:
    """Return all that the first situation rests on in any edition. A value of 0 cannot vary."""
    portfolio = inputs.portfolio
    effects = acting_effects(inputs.baseline, portfolio)[0]
    acting = [name for name, effect in zip(portfolio.actions, effects, strict=True) if effect]
    variable = [name for name in acting if not inputs.baseline.actions[name].permanent]
    resistance = portfolio.resistances[portfolio.resistance[0]]
    models = [
        (RESISTANCE, resistance),
        *((ACTION, name) for name in acting),
        *((POINT_IN_TIME, name) for name in variable if len(variable) > 1),
        (LOAD_EFFECT, resistance),
    ]
    found = (
        Assumption(kind, name, part.name, parameter)
        for kind, name in models
        for edition in inputs.editions.values()
        for part in _parts(edition, kind, name)
        for parameter in ("bias", "cov")
        if getattr(part, parameter) > 0
    )
    return list(dict.fromkeys(found))
