"""The layout of one sheet of each kind of picture, as a scene."""
