"""What is assessed, against which clauses, on which documents, and who signs."""

from dataclasses import dataclass

from betareview.report.chapters.verification.editions import NccCode
from betareview.report.kit import Results
from betareview.report.rows import Sourced, rows_of
from betareview.study.model import Study

_RELIED_ON = ("specimens", "product_parts", "product_variables")


@dataclass(frozen=True)
class AssessedProduct(Sourced):
    """A row of the study's ``products``."""

    product: str
    resistance: str
    material: str
    creep: bool
    dts_resistance: str
    dts_phi: float
    proposed_phi: float


@dataclass(frozen=True)
class EquivalenceClause:
    """An edition's requirement of equivalence: its number, its materials, and where it applies."""

    edition: str
    clause: str
    materials: tuple[str, ...]
    applies: str


@dataclass(frozen=True)
class Signatory:
    """Whoever signs, with whatever the study gives of them."""

    role: str
    name: str
    registration: str
    date: str
    signature: str = ""


@dataclass(frozen=True)
class SubmissionBasis:
    """The basis of the submission.

    Attributes:
        transitions: When each edition that has a transition applies.
        sources: The documents that the study's rows cite.
        unsourced_tests: How many of the tests cite none.
    """

    codes: tuple[NccCode, ...]
    editions: tuple[str, ...]
    least_cov: float
    largest_cov: float
    transitions: tuple[str, ...]
    equivalence: EquivalenceClause | None
    products: tuple[AssessedProduct, ...]
    product_names: tuple[str, ...]
    has_brief: bool
    sources: tuple[str, ...]
    unsourced_tests: int
    signatories: tuple[Signatory, ...]


def equivalence_clause(results: Results) -> EquivalenceClause | None:
    """Return the newest edition's requirement of equivalence, if any has one."""
    provisions = results["ncc_provisions"].set_index(["provision", "code"]).to_dict("index")
    for code, title in (
        results["ncc_codes"].sort_values("code", ascending=False)[["code", "title"]].to_numpy()
    ):
        if row := provisions.get(("equivalence", code)):
            materials = provisions["equivalent materials", code]["value"].split(";")
            return EquivalenceClause(
                title, row["clause"], tuple(map(str.strip, materials)), row["value"]
            )
    return None


def submission_basis(study: Study, results: Results) -> SubmissionBasis:
    """Return the basis of the submission."""
    codes, provisions = rows_of(NccCode, results["ncc_codes"]), results["ncc_provisions"]
    products, report = study.tables["products"].rows, study.settings.report
    cited = [*(results[name] for name in _RELIED_ON if name in results), products]
    return SubmissionBasis(
        codes=codes,
        editions=tuple(code.title for code in codes),
        least_cov=codes[0].least_cov,
        largest_cov=codes[0].largest_cov,
        transitions=tuple(provisions.loc[provisions["provision"] == "transition", "value"]),
        equivalence=equivalence_clause(results),
        products=rows_of(AssessedProduct, products),
        product_names=tuple(products["product"]),
        has_brief="design-brief" in study.notes,
        sources=tuple(dict.fromkeys(name for rows in cited for name in rows["source"] if name)),
        unsourced_tests=int((results["specimens"]["source"] == "").sum())
        if "specimens" in results
        else 0,
        signatories=(
            Signatory("Author", report.author, report.author_registration, report.date),
            Signatory("Checker", report.checker, report.checker_registration, report.checker_date),
        ),
    )
