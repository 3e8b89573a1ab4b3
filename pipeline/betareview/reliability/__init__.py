"""Arrays in, arrays out. Nothing here knows a file, a table or a standard."""
