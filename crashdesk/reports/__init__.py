"""Results as CSV, XLSX and PDF."""
