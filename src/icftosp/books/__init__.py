"""Reads order books from the spreadsheets that planners keep."""
