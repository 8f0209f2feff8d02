"""What a report plots, as Vega-Lite charts. One definition serves the page, SVG and PDF."""
