"""The report as a Word file. Pandoc writes the text, and python-docx finishes the pages."""

from betareview.report.word.finish import to_word

__all__ = ["to_word"]
