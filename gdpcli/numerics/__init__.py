"""What all kernels share: doubles as C has them, outward rounding, flat arrays and a work list.

It uses nothing else. Start at `arithmetic`.
"""
