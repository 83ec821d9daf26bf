"""Spreadsheets and CSV files, as people really keep them."""
