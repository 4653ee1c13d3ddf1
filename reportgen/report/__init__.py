"""Documents: formulas, charts, diagrams, HTML and PDF. Formats, never calculates."""
