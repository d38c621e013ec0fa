"""Results out: terminal tables, JSON, CSV, plots, pages and workbooks. It knows no command."""
