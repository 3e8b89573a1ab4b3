"""The ``calibration`` section as scenarios, each with every setting filled in."""

from dataclasses import dataclass

from betareview.errors import Problem
from betareview.standards.calibration.members import Members
from betareview.study.inputs.review import ReviewInputs, baseline_name
from betareview.study.model import Study
from betareview.study.sections.calibration import ScenarioOptions
from betareview.study.settings import setting_problem


@dataclass(frozen=True)
class Scenario:
    """One calibration of a study.

    Attributes:
        name: The name of the edition that it gives.
        options: Its settings, with ``edition`` and ``existing`` named.
        own: The settings that it does not take from the main scenario.
    """

    name: str
    options: ScenarioOptions
    own: frozenset[str] = frozenset()

    @property
    def unrounded_name(self) -> str:
        return f"{self.name} (unrounded)"

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """For each unknown, the free factors that take its value."""
        shared = {name: group for group in self.options.shared for name in group}
        return tuple(dict.fromkeys(shared.get(name, (name,)) for name in self.options.free))

    def bounds(self, group: tuple[str, ...]) -> tuple[float, float]:
        """Return the values that every factor of a group may take."""
        pairs = [self.options.bounds[name] for name in group if name in self.options.bounds]
        lower = max((low for low, _ in pairs), default=float("-inf"))
        return lower, min((high for _, high in pairs), default=float("inf"))

    def members(self, inputs: ReviewInputs) -> Members:
        edition = inputs.editions[self.options.edition].with_factors(self.options.fixed)
        return Members(edition, inputs.portfolio, self.groups)

    def problem(self, setting: str, fault: str, cure: str, *, warning: bool = False) -> Problem:
        """Return a problem located where a setting was typed."""
        section = f"calibration.scenarios.{self.name}" if setting in self.own else "calibration"
        return setting_problem(f"{section}.{setting}", fault, cure, warning=warning)


def scenarios(study: Study) -> list[Scenario]:
    """Return the main scenario, then the others."""
    section = study.settings.calibration
    assert section is not None
    baseline = baseline_name(study)

    def filled(options: ScenarioOptions) -> ScenarioOptions:
        edition = options.edition or baseline
        return options.model_copy(
            update={"edition": edition, "existing": options.existing or edition}
        )

    main = filled(section)
    found = [Scenario(section.name or f"{main.edition} calibrated", main)]
    for name, changes in section.scenarios.items():
        own = {setting: getattr(changes, setting) for setting in changes.model_fields_set}
        free = own.get("free", section.free)
        # What the main scenario says of a factor lapses when this one frees or fixes it.
        inherited = {
            "fixed": {key: value for key, value in section.fixed.items() if key not in free},
            "bounds": {key: value for key, value in section.bounds.items() if key in free},
            "shared": tuple(
                kept
                for group in section.shared
                if len(kept := tuple(key for key in group if key in free)) > 1
            ),
        }
        options = filled(section.model_copy(update=inherited | own))
        found.append(Scenario(name, options, frozenset(own)))
    return found
