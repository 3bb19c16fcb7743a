"""Kernels for one machine with rejection: one evaluator, then one file a method."""
