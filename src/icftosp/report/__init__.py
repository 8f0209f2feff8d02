"""Turns statistics into things to read: terminal, Markdown, HTML, LaTeX and figures."""
