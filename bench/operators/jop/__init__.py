"""A JOP desk, worked as a person works it: by its picture, its mouse and its keyboard."""
