"""Root finding and Newton's method, with no mechanics in them."""
