"""Item 15: the section that each formation may have, and the remedy of a smaller one."""
