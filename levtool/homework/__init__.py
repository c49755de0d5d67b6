"""Marking homework: the valid methods, the usual slips, marks and variants."""
