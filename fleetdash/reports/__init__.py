"""One module per question: its result as a Report, which pages and the terminal both render."""
