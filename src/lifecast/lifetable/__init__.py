"""Period tables, expansion, closing, graduation, decrements and indicators."""
