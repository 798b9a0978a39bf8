"""Trial runs and anchor tests in words."""
