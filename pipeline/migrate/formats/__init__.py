"""One module for each format that the migration can rewrite."""
