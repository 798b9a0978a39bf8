"""Tables in web pages and web archives."""
