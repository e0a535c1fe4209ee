"""The appendices, written from the equations and the data files so that they cannot go stale."""
