"""The page of `levtool app`, and its server. Its routes are internal, and may change in any release."""
