"""The objectives that the search can maximize. Each rule chooses one."""
