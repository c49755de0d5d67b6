"""Results to the terminal, JSON, plots, workbooks and reports. No result is worked out here."""
