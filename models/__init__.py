"""The methods, and the tensor layers that they share."""
