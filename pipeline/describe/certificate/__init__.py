"""The draft of a certificate: its cover and the pages that change."""
