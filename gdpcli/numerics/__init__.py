"""What all kernels share: doubles as C has them, outward rounding, and flat arrays.

It uses nothing else. Start at `arithmetic`.
"""
