"""The built-in methods. They load through entry points, like any other plugin."""
