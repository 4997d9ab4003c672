"""Experiments that set estimators and encoders side by side."""
