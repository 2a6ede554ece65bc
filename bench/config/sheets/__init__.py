"""Files of rows and columns, whatever saved them."""
