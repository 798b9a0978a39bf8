"""The transitional provisions of chapters 24 and 24a: whom each reaches, and when it binds."""
