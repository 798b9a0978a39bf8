"""The checks of the certificate's other figures. Each module here lists its own in `CHECKS`."""
