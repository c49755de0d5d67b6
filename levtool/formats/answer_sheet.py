"""The labels of an answer sheet. Only the id and the answers in one are trusted."""

VERSION = "levtool answer sheet format"
STUDENT = "Student id"
VARIANT = "Variant"  # what was drawn from [vary]; read back only to warn when that has changed
DIGEST = "Problem code"  # a hash of what decides the right answers; read back for the same warning

# The headers of the table of answers.
NAME = "Answer"
VALUE = "Your value"
UNIT = "Unit"
