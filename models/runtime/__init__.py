"""Exporting ONNX graphs, and running them without torch."""
