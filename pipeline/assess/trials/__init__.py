"""Trial runs, couplings and anchor tests, from a table of measurements to a verdict."""
