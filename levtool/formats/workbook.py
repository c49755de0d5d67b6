"""The labels of a design workbook.

The reader finds each input by its label, never by its position or by a name, so rows may be inserted and
sheets renamed. Changing a label here changes the format.
"""

FORMAT = 2
VERSION = "levtool workbook format"
TITLE = "Title"
FEED = {"fa0": "FA0", "ca0": "CA0", "v0": "v0", "epsilon": "ε"}  # a subscript is only a font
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
NO_FLOW = "n/a"  # what our formula for v0 gives without F_A0 or C_A0
DEFAULT = "default"  # the interpolation that goes with the rule
MOVED = ": a cell beside this label was moved"  # follows the label, in a check

# The headers of the table of stages.
STAGE = "Stage"
REACTOR = "Reactor"
TARGET = "Target X"
GIVEN = "Given size"
RECYCLE = "Recycle ratio"
OPTIONS = "Options"
X_IN = "X in"  # the first of the results
TOTAL = "Total"
CONTINUED = "("  # starts the Reactor cell of the second and later of several equal tanks

DATA = "levtool rate table"
SOURCE = "Source"
RECORDED = {name: f"Measured at {label}" for name, label in FEED.items()}  # the feed of the data
DATA_ROWS = "Rows"  # heads the table itself
X_USED = "X from CA"

LAW = "levtool rate law"
SETTING = "Setting"  # heads the law's settings, which are named as in a problem file's [tabulate]
VALUE = "Value"
MEANING = "Meaning"
OF_FIT = "fit."  # starts a setting that is a key of a problem file's [fit]
CHECKSUM = "Checksum of the rows"
FLOW_HELD = "Flow that was given"  # "fa0", "v0" or BY_THE_LAW
BY_THE_LAW = "neither"
# What tells an edit from the value that was exported.
EXPORTED = {"flow": "Flow at the export", "feed": "Feed at the export", "rise": "Rise at the export"}
NO_RISE = "none"
FOUND_FLOW = "FA0 as found"  # by a stage with both a target and a size

# The labels that version 1 spells otherwise.
IN_VERSION_1 = {
    "FA0": "F_A0",
    "CA0": "C_A0",
    "ε": "epsilon",
    "Measured at FA0": "Measured at F_A0",
    "Measured at CA0": "Measured at C_A0",
    "Measured at ε": "Measured at epsilon",
    "X from CA": "X from C_A",
}

# Defined names that tell our sheets from a user's copies of them.
TOTAL_NAME = "Total_Size"
RATE_NAME = "Data_Rate"
