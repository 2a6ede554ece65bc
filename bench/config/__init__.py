"""Users' files into checked, frozen values."""
