"""The part of training that needs PyTorch: the teacher, and the encoder that learns from it."""
