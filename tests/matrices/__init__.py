"""The large checks, run in full as scripts. The test suite runs a sample of each."""
