"""Decision diagrams in C++. The kernel knows integers, not names."""
