"""A case under several methods: savings, their errors, rivals and the engine. It prints nothing."""
