"""Diagrams, plots and reports."""

import logging

# Under a read-only home, Matplotlib turns to a temporary cache as it is imported, and says so. That is no fault of the
# user's. With a handler here, its log goes only where an application has asked for it.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())
