"""The one loop: the field, the link and the desk, and what is observed of them."""
