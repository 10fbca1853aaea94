"""Hypothesis draws numbers from whatever source happens to be imported, which undoes a fixed seed."""

from hypothesis.internal.conjecture import providers

providers.is_local_module_file = lambda _: False
