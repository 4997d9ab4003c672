"""Looking inside a stream: a table of its pictures, and a page that follows each macroblock."""
