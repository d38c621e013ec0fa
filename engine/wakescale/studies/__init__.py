"""The jobs behind the commands. Each runs the same pipeline."""
