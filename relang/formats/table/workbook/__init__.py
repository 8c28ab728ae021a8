"""Workbooks. Calamine reads their values; `xlsx` and `ods` find what it passes over. Start at `choice`."""
