"""Files to cells, cells to columns, and columns to tables, problems and answers."""
