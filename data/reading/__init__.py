"""The one reading layer: bytes to lines, lines to tables, tables to named columns."""
