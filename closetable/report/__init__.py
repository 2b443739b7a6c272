"""The one report of a run, and its renderings: JSON, text, Markdown, HTML and plots."""
