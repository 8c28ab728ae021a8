"""Decision diagrams in C++. The kernel knows integers, not names."""

import os
import sys

# Run from inside a checkout, Python finds these sources before the installed package, where the built kernel is.
if os.path.isdir(os.path.join(os.path.dirname(__file__), "src")):
    __path__ = [*__path__, *(os.path.join(folder, "relang", "kernel") for folder in sys.path)]
