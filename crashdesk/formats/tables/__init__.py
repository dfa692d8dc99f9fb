"""Projects as tables: CSV, TSV, XLSX and the clipboard."""
