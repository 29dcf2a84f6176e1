"""Study files, their results and the report."""
