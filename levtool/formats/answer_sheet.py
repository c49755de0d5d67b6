"""The labels of an answer sheet. Only the id and the answers are ever read back from one."""

VERSION = "levtool answer sheet format"
STUDENT = "Student id"
NAME, VALUE, UNIT = "Answer", "Your value", "Unit"
