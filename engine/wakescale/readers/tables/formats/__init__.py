"""A reader for each workbook format. Each gives its sheets as they look on the screen."""
