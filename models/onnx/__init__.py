"""Models as ONNX graphs: writing them, which needs torch, and running them, which does not."""
