"""Drafts, pages to sign and letters, as HTML or PDF."""
