"""`desk learn`: provoke a JOP through the field, and see which pixels answer."""
