"""A result for people: one HTML page, and tables for spreadsheets."""
