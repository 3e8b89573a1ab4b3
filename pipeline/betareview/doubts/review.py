"""The models, situations and targets of a review."""

from betareview.doubts import DoubtKind

LOAD_REVERSES = DoubtKind(
    "load-reverses",
    "A negative effect outweighs the rest, so the load reverses. A variable action that opposes "
    "failure is left out, and the reversal is not assessed.",
    "Give the reversal a situation in which the action that causes it is positive, and the "
    "permanent action negative.",
)
PERIOD_BLANK = DoubtKind(
    "period-blank",
    "A variable action has no `period`, so it is taken as the maximum over the reference period, "
    "but its numbers look like those of another period.",
    "Give the number of years whose maximum the row describes.",
)
PERIOD_ON_EVERY_PART = DoubtKind(
    "period-on-every-part",
    "Several parts of an action have a `period`, so each is drawn anew in every period. A model "
    "or shape factor is not.",
    "Keep the period only on the part that varies in time.",
)
WIND_RENEWED = DoubtKind(
    "wind-renewed",
    "One of the NCC's annual wind models is taken to another period, which renews its shape and "
    "exposure factors every year.",
    "Use the library's model of the same name with `-split` after it.",
)
MAXIMA_COINCIDE = DoubtKind(
    "maxima-coincide",
    "Two variable actions are taken at their maxima over many years at the same moment, since one "
    "has no point-in-time model.",
    "Set `review.companion_period: 1`, or give the action a point-in-time model.",
)
NEGLIGIBLE_ACTION = DoubtKind(
    "negligible-action",
    "An action of 1% of the load or less moves β by more than 0.1, or a far smaller one turns a "
    "verdict. Its presence changes the models that the other actions take.",
    "Set it to 0 if it does not act.",
)
UNCERTAINTY_ON_EACH = DoubtKind(
    "uncertainty-on-each",
    "The same part is typed on several actions, so it is taken as independent on each, and partly "
    "cancels.",
    "If it is one uncertainty of the analysis, move it to the table `load_effects`.",
)
MODEL_LEVEL = DoubtKind(
    "model-level",
    "An action's model is for one importance level, and acts in a situation of another.",
    "Use the library's model whose name ends in `-by-level`.",
)
MODEL_NOMINAL = DoubtKind(
    "model-nominal",
    "A model is relative to the ultimate wind, snow or earthquake, and an edition factors it as a "
    "50-year value; or the other way about.",
    "Give that edition its own nominal load in `nominal_loads`, or its own model.",
)
MODEL_OCCUPANCY = DoubtKind(
    "model-occupancy",
    "The model of imposed load is for one occupancy, and the library's edition for another.",
    "Give a model for that occupancy, or take the edition for the model's.",
)
MODEL_TARGETS = DoubtKind(
    "model-targets",
    "The minima of NCC 2025 are used with another of the library's action models than their own, "
    "or a target with a model that takes an event as given.",
    "Use the models that the targets were set with.",
)
SERVICEABILITY_PHI = DoubtKind(
    "serviceability-phi",
    "A serviceability situation takes a φ that was not given for that limit state.",
    "Add a row to `capacity_factors` whose `limit_state` is serviceability.",
)
LIMIT_STATE_TARGET = DoubtKind(
    "limit-state-target",
    "A situation takes a target that is meant for the other limit state.",
    "Give it its own `target`.",
)
TARGET_MISSING = DoubtKind(
    "target-missing",
    "A situation has no target, so its member's verdict leaves it out, and its β is below a target "
    "that the same member has elsewhere.",
    "Give it a target, or its class.",
)
CONVERTED_TARGET = DoubtKind(
    "converted-target",
    "A verdict against a converted target is not the verdict over the target's own period.",
    "Set `review.reference_period` to the target's period.",
)
SLIPPED_DECIMAL = DoubtKind(
    "slipped-decimal",
    "A factor, bias, CoV or target is far from what is usual, as after a slipped decimal point.",
    "Check the decimal point.",
)
IMPLAUSIBLE_BETA = DoubtKind(
    "implausible-beta",
    "A member that is designed to the limit has a β above 10, or below 0, as no real one does.",
    "Check its φ, its models and its load factors.",
)
