"""The ``actions`` and ``resistances`` tables, which several analyses share."""

from betareview.study.schema import POSITIVE, Column, Kind, Range, TableSpec

DISTRIBUTIONS = {
    "normal": ("N", "Gauss", "Gaussian"),
    "lognormal": ("LN", "logN"),
    "gumbel": ("Gumbel max", "Extreme Type I", "Extreme value I", "EV1", "EVI", "Ex I", "Type I"),
    "gamma": (),
    "weibull": ("Extreme Type III", "EV3", "EVIII", "Type III"),
    "frechet": ("Fréchet", "Extreme Type II", "EV2", "EVII", "Type II"),
    "exponential": ("exp", "shifted exponential"),
    "uniform": ("rectangular",),
    "constant": ("deterministic", "det", "fixed"),
    "truncated normal": ("TN",),
    "log-student": ("log-t",),
}

BIAS_ALIASES = ("mean/nominal", "mean to nominal", "bias factor")
COV_ALIASES = ("V", "CV", "coefficient of variation")

SHAPE_COLUMNS = (
    Column("lower", Kind.NUMBER, "The lower limit of a truncated normal."),
    Column("upper", Kind.NUMBER, "The upper limit of a truncated normal."),
    Column("dof", Kind.NUMBER, "The degrees of freedom of a log-Student.", allowed=POSITIVE),
)


def distribution_column(name: str = "distribution", *, required: bool = True) -> Column:
    """Return a column that names a probability distribution."""
    return Column(
        name,
        Kind.CHOICE,
        "The probability distribution, which is given by its mean and spread.",
        required=required,
        aliases=(name.replace("distribution", "dist"),),
        choices=DISTRIBUTIONS,
    )


def _cov_range(largest: float) -> Range:
    return Range(at_least=0, at_most=largest, hint="Is it per cent? Write 0.15 or 15%, not 15.")


def _part_columns(largest_cov: float) -> tuple[Column, ...]:
    return (
        Column("part", Kind.NAME, "Rows that share a name are independent parts that multiply."),
        Column("edition", Kind.NAME, "The one edition this row applies to; blank for all."),
        distribution_column(),
        Column("bias", Kind.NUMBER, "Mean ÷ nominal.", True, BIAS_ALIASES, allowed=POSITIVE),
        Column(
            "cov",
            Kind.NUMBER,
            "Coefficient of variation: standard deviation ÷ mean.",
            required=True,
            aliases=COV_ALIASES,
            allowed=_cov_range(largest_cov),
            zero_where=("distribution", "constant"),
        ),
        Column(
            "power",
            Kind.NUMBER,
            "The power to which this part is raised.",
            aliases=("exponent",),
            default=1.0,
            allowed=Range(at_least=-10, at_most=10),
        ),
        *SHAPE_COLUMNS,
    )


ACTIONS = TableSpec(
    "actions",
    "The probabilistic model of each action, relative to its nominal value.",
    (
        Column("action", Kind.NAME, "Its name, such as G or Q.", required=True, aliases=("load",)),
        Column(
            "kind",
            Kind.CHOICE,
            "Whether the action is permanent or varies in time.",
            required=True,
            aliases=("type",),
            choices={
                "permanent": ("dead", "dead load", "perm", "self-weight"),
                "variable": ("live", "live load", "imposed", "transient", "var"),
            },
        ),
        *_part_columns(largest_cov=5),
        Column(
            "period",
            Kind.NUMBER,
            "The number of years whose maximum the row describes; blank for the reference period.",
            allowed=Range(at_least=1e-6, at_most=1e6),
            units=("years", "year", "y", "yr", "yrs", "a"),
        ),
        distribution_column("point_in_time_distribution", required=False),
        Column(
            "point_in_time_bias",
            Kind.NUMBER,
            "Mean ÷ nominal at an arbitrary moment, used while another action leads.",
            allowed=Range(at_least=0),
        ),
        Column(
            "point_in_time_cov",
            Kind.NUMBER,
            "Coefficient of variation at an arbitrary moment.",
            allowed=_cov_range(5),
        ),
        Column("gravity", Kind.FLAG, "Whether it is a gravity action, for the NCC 2025 minima."),
    ),
    key=("action", "part", "edition"),
)

RESISTANCES = TableSpec(
    "resistances",
    "The probabilistic model of each resistance, relative to its nominal value.",
    (
        Column("resistance", Kind.NAME, "Its name.", required=True),
        *_part_columns(largest_cov=1),
    ),
    key=("resistance", "part", "edition"),
)
