"""One module per file format: text in, plain objects out."""
