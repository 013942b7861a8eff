"""Measures each speed target, and checks each result: python -m benchmarks"""
