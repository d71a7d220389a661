"""What every layer needs, and none owns: array types, text, files, and the compiler's cache."""
