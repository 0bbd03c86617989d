"""A small U-Net that labels each sample, run with ONNX Runtime."""
