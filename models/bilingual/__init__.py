"""Methods that find what corresponds between two languages."""
