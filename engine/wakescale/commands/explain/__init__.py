"""`explain`: why two methods differ, and where a device's saving comes from."""
