"""The renewal checklist: which transitional provisions reach each vessel, and when."""
