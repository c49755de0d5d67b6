"""The labels of a design workbook.

The reader finds each input by its label, never by its position or by a name, so rows may be inserted and
sheets renamed. Changing a label here changes the format.
"""

VERSION = "levtool workbook format"
TITLE = "Title"
FEED = {"fa0": "F_A0", "ca0": "C_A0", "v0": "v0", "epsilon": "epsilon"}
SETTINGS = {
    "x_in": "X at the inlet",
    "rule": "Rule",
    "points": "Points",
    "interp": "Interpolation",
    "extrapolate": "Extrapolate",
    "unit": "Unit of the sizes",
    "noise": "Scatter of a rate",
    "bulk_density": "Bulk density",
}
DEFAULT = "default"  # the interpolation that goes with the rule

# The headers of the table of stages.
STAGE = "Stage"
REACTOR = "Reactor"
TARGET = "Target X"
GIVEN = "Given size"
RECYCLE = "Recycle ratio"
OPTIONS = "Options"
TOTAL = "Total"
CONTINUED = "("  # starts the Reactor cell of the second and later of several equal tanks

DATA = "levtool rate table"
RECORDED = {name: f"Measured at {label}" for name, label in FEED.items()}  # the feed of the data
DATA_ROWS = "Rows"  # heads the table itself
X_USED = "X from C_A"

# Defined names that tell our sheets from a user's copies of them.
TOTAL_NAME = "Total_Size"
RATE_NAME = "Data_Rate"
