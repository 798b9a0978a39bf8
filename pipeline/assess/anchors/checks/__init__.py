"""The checks of anchors and chains. Each module here lists its own in `CHECKS`."""
