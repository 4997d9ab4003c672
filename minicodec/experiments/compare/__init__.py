"""`compare`: how well estimators predict, as the papers measure it."""
