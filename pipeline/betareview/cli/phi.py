"""``betareview phi``: the NCC capacity factor for one resistance model, without a study."""

import math
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from betareview.cli.console import emit, say_problems

if TYPE_CHECKING:
    from betareview.standards.ncc.procedure import ProductAssessment
    from betareview.study.sections.tables import TableOptions
    from betareview.study.sections.verification import VerificationOptions

_WIDTH = 88


class Occupancy(StrEnum):
    """A use that AS/NZS 1170.0 has combination factors for."""

    FLOORS = "floors"
    STORAGE = "storage"
    ROOFS = "roofs"


def _require(option: str, value: float | None, least: float, most: float, example: str) -> None:
    if value is not None and not least <= value <= most:
        fault = f"{value:g} is not between {least:g} and {most:g}. Write it as {example}."
        raise typer.BadParameter(fault, param_hint=f"'--{option}'")


def phi(
    bias: Annotated[
        float | None, typer.Option(help="Mean resistance ÷ nominal resistance.")
    ] = None,
    cov: Annotated[
        float | None, typer.Option(help="Coefficient of variation of resistance: 0.15.")
    ] = None,
    tests: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Test results, as CSV or a workbook, in their place."),
    ] = None,
    sheet: Annotated[str, typer.Option(help="The sheet that holds the tests.")] = "",
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=HEADER", help="A column of the tests: measured=Pu. Repeat for more."
        ),
    ] = None,
    skip_if_blank: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER", help="Pass over the tests that have no value there."),
    ] = None,
    code: Annotated[
        list[str] | None,
        typer.Option(help="An edition; repeat for more. By default ncc-2022 and ncc-2025."),
    ] = None,
    proposed: Annotated[float | None, typer.Option(help="A capacity factor to judge.")] = None,
    creep: Annotated[
        bool, typer.Option("--creep", help="It creeps as timber does (NCC 2019 and 2022).")
    ] = False,
    snow: Annotated[bool, typer.Option("--snow", help="Snow is a relevant action.")] = False,
    earthquake: Annotated[bool, typer.Option("--earthquake", help="So is earthquake.")] = False,
    importance_level: Annotated[int, typer.Option(min=1, max=4, help="For NCC 2025.")] = 2,
    cyclonic: Annotated[
        bool, typer.Option("--cyclonic", help="The wind region is cyclonic (NCC 2025).")
    ] = False,
    occupancy: Annotated[
        Occupancy, typer.Option(help="Sets the combination factors (NCC 2025).")
    ] = Occupancy.FLOORS,
) -> None:
    """Give one resistance model's NCC capacity factor, without a study."""
    from betareview.standards.models import Moments
    from betareview.standards.ncc.procedure import Product
    from betareview.study.inputs.ncc_library import NccEdition, known_codes
    from betareview.study.inputs.verification import searched_winds
    from betareview.study.sections.verification import PHI, VerificationOptions

    if (bias is None, cov is None) != (tests is not None,) * 2 or (not tests and (sheet or column)):
        raise typer.BadParameter("Give either '--bias' and '--cov', or '--tests'.")
    _require("bias", bias, 0.01, 20, "a ratio, such as 1.1")
    _require("cov", cov, 0, 1, "a fraction, such as 0.15 for 15%")
    _require("proposed", proposed, PHI.at_least, PHI.at_most, "a factor, such as 0.6")
    options = VerificationOptions.model_validate(
        {
            "importance_level": importance_level,
            "wind": "cyclonic" if cyclonic else "non-cyclonic",
            "occupancy": occupancy.value,
        }
        | ({"codes": code} if code else {})
    )
    if unknown := [name for name in options.codes if name not in known_codes()]:
        fault = f"'{unknown[0]}' is not one of {', '.join(known_codes())}."
        raise typer.BadParameter(fault, param_hint="'--code'")
    extra = [name for name, wanted in (("snow", snow), ("earthquake", earthquake)) if wanted]
    actions, judged = (*options.actions, *extra), proposed or math.nan
    if bias is None or cov is None:
        assert tests is not None
        settings = options.model_dump(include={"codes", "importance_level", "occupancy"})
        settings |= {"wind": options.wind} if cyclonic or extra else {}
        settings |= {"actions": actions} if extra else {}
        cells: dict[str, object] = {"creep": creep, "proposed_phi": proposed or ""}
        _from_tests(tests, _where(sheet, column or [], skip_if_blank or []), settings, cells)
        return
    winds = searched_winds(options)
    product = Product("", Moments(bias, cov), actions, winds, creep, proposed_phi=judged)
    lines = [f"Resistance: mean ÷ nominal {bias:g}, coefficient of variation {cov:g}"]
    for name in options.codes:
        lines += ["", *_lines(NccEdition(name).procedure(options, {}).assess(product), options)]
    emit("\n".join(lines))


def _where(sheet: str, columns: list[str], skipped: list[str]) -> "TableOptions":
    from betareview.study.sections.tables import TableOptions

    pairs = [column.partition("=") for column in columns]
    if not all(name and header for name, _, header in pairs):
        raise typer.BadParameter("Write it as measured=HEADER.", param_hint="'--column'")
    mapped = {name.strip(): header for name, _, header in pairs}
    return TableOptions(sheet=sheet, columns=mapped, skip_if_blank=tuple(skipped))


def _from_tests(
    file: Path, where: "TableOptions", settings: dict[str, object], cells: dict[str, object]
) -> None:
    from betareview.analyses.results import Results
    from betareview.cli.phi_tests import lines
    from betareview.study.of_tests import study_of_tests
    from betareview.workflow.tables import standing_doubts

    results = Results(study_of_tests(file, where, settings, cells))
    # With no study.yaml to accept a doubt in, it is a plain warning.
    say_problems(
        [replace(p, code="") for p in (*results.study.warnings, *standing_doubts(results))]
    )
    emit("\n".join(lines(results)))


def _lines(found: "ProductAssessment", options: "VerificationOptions") -> Iterator[str]:
    from textwrap import fill

    from betareview.study.inputs.ncc_library import NccEdition

    edition = NccEdition(found.code).row
    if averaged := bool(found.alone):
        yield f"{edition['title']}: each action alone, by Equation 1"
    else:
        yield (
            f"{edition['title']}: combinations, importance level {options.importance_level}, "
            f"{options.wind} wind, {options.occupancy}"
        )
    yield f"  {'Case':<15}{'Target β':>8}{'φ':>8}   {'φ by D.9' if averaged else 'Governing mix'}"
    for row in found.cases:
        target = "" if math.isnan(row.target) else f"{row.target:.2f}"
        last = f"{row.phi_approximate:8.3f}" if averaged else row.governed_by
        yield f"  {row.case:<15}{target:>8}{row.phi:8.3f}   {last}"
    for remark in (*_remarks(found, averaged, options), *_outcome(found)):
        yield fill(remark, _WIDTH, initial_indent="  ", subsequent_indent="  ")


def _remarks(
    found: "ProductAssessment", averaged: bool, options: "VerificationOptions"
) -> Iterator[str]:
    least = found.procedure.limits.least
    if averaged:
        yield "D.9 is the approximation in the ABCB handbook's examples. It is not the rule."
    else:
        yield "Reversal is searched for G/W from {:g} to {:g}.".format(*options.reversal_ratio)
        for step in (step for step in found.together if step.phi_without_companion > 0):
            yield (
                f"The {step.search.case} φ of {step.phi:.3f} is the limit as the "
                f"{step.search.leading} vanishes, where the NCC's point-in-time model of imposed "
                f"action governs. Without that model it is {step.phi_without_companion:.3f}."
            )
        if found.product.creep:
            yield "There is no creep target: the resistance model must itself cover creep."
    if left_out := list(_left_out(found)):
        yield f"Not covered, with the φ that each would bring: {', '.join(left_out)}."
    if found.product.resistance.cov < least:
        yield f"The coefficient of variation is raised to the method's least, {least:.2f}."
    if above := [row.case for row in found.cases if row.phi > 1]:
        yield f"Warning: φ is above 1 ({', '.join(above)}). Check the nominal resistance."


def _left_out(found: "ProductAssessment") -> Iterator[str]:
    from betareview.standards.ncc.procedure import with_further_actions

    for action, wider in with_further_actions(found.procedure, found.product):
        yield f"{action} ({found.procedure.assess(wider).phi:.3f})"


def _outcome(found: "ProductAssessment") -> Iterator[str]:
    from betareview.study.inputs.ncc_library import NccEdition

    if found.disqualifications:
        yield f"For information only, and no verdict: {'; '.join(found.disqualifications)}."
        return
    yield f"Largest φ: {found.phi_rounded:.2f}, rounded down."
    materials = NccEdition(found.code).listed("equivalent materials")
    if found.complies is not None:
        meets = "meets the Verification Method" if materials else "complies"
        verdict = meets if found.complies else "does not comply"
        yield f"The proposed φ of {found.product.proposed_phi:g} {verdict}."
    if materials:
        yield (
            f"For {', '.join(materials)}, A2G2(5) also requires equivalence to a Deemed-to-Satisfy "
            "product, which a study can show."
        )
