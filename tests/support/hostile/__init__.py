"""Odd models and files, and what must hold for any input at all. Hypothesis and atheris share them.

Start with `targets.py`. Whatever writes a file takes `pick`, which chooses one item of a list. The first item is always
the simplest, so that a spent source of choices ends.
"""
