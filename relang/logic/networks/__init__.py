"""The failure of a network as Boolean logic: `failure.network_failure`."""
