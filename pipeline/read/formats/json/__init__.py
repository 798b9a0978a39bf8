"""JSON documents, and the envelopes in which web services wrap their records."""
