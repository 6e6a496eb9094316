"""Bytes to cells, and back: text, workbooks and encodings."""
