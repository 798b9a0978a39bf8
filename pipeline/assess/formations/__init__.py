"""Item 15: the section that each formation may have, and the remedy of a smaller one.

A *formation* is a vessel together with the craft that it propels, and item 15 of the certificate
lists the permitted ones. Its *section* is its breadth times its draught (B·T), in m². A smaller
section means less cargo, and needs lighter stern anchors.
"""
