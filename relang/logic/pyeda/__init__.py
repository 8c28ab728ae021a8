"""The second engine, which shares nothing with the kernel. Start at `minimisation.minimise`."""
