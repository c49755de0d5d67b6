"""The hidden sheets of a design workbook that only calculate. The reader passes over their cells."""

# Ends the line under such a sheet's title. A sheet that stores an input for the reader must not have it.
HELPER_MARK = "There is nothing to edit here."
HEADING_ROWS = 2
