"""The overviews for analysts, of one fleet or of two editions, as sheets or as PDF."""
