"""What becomes of whole rows: choosing, adding up and sorting them."""
