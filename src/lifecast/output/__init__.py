"""Files for programs and people: CSV, workbook, charts and reports."""
