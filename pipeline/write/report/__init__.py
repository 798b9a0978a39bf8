"""report.html and the data that its script shows."""
