"""Finding plugins, running them safely, and resolving an entry to the methods it names."""
