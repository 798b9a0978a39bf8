"""Article 10.01 for one end: which anchors count, the checks, the entries and the remedies.

An *end* is the bow or the stern, and its *gear* is the anchors and chains there. In the vessel's
certificate, item 37 gives the number and mass of the anchors, and item 38 the length and breaking
strength of the chains. A comment that starts with "Reading:" says how Hawse interprets the law.
"""
