"""Files in: cases, methods files and tables become records."""
