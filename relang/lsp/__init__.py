"""The language server: `server.server`."""
