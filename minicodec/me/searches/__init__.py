"""The published motion searches, one family to a file."""
