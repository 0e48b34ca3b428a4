"""Results for people: words and tables for the terminal, plots, drawings and HTML pages."""
