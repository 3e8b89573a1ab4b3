"""The columns that tables of capacity factors and of their evidence both have."""

from betareview.declaration import (
    number,
    text,
)

PRODUCT = text("product", "The product.")
CODE = text("code", "The edition of the NCC.")
OF_PRODUCT = (PRODUCT, CODE)
CLASS = text("case", "The class of combination: `gravity`, `additive` or `reversal`.")
TARGET = number("target", "The annual β to be reached.")
PHI = number("phi", "The largest capacity factor that reaches the target.")
BIAS = number("bias", "The mean resistance ÷ the nominal.")
NOMINAL = number("nominal", "The nominal resistance R_n; blank if the study does not give it.")
UNIT = text("unit", "The unit of the resistance.")
SIZE = text("size", "The size of a group of tests; blank for all sizes together.")
MODE = text("mode", "Its mode of failure.")
GROUP = (SIZE, MODE)
BOUND = number("phi_75", "The lower bound on φ at 75% confidence.")
