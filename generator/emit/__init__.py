"""Print programs as source code. Each target has a record, and templates that lay out its files."""
