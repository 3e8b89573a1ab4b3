"""The editions that a Proposal for Change may put forward."""

from betareview.study.inputs.calibration import scenarios
from betareview.study.inputs.review import baseline_name
from betareview.study.model import Study


def proposable(study: Study) -> dict[str, str]:
    """Return each edition that could be proposed → the one it would replace, the default first."""
    editions = study.tables["combinations"].names("edition")
    baseline = baseline_name(study)
    calibrated = scenarios(study) if study.settings.calibration else []
    return {scenario.name: scenario.options.existing for scenario in calibrated} | {
        edition: baseline for edition in reversed(editions) if edition != baseline
    }
