"""Which pages of a certificate must change, and what they still wait for."""
