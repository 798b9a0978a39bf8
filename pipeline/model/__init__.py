"""The words that all stages share: table, cell, finding, results, errors."""
