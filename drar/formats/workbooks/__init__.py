"""Spreadsheet workbooks, each sheet as the CSV that it stands for."""
