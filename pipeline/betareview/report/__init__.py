"""Result tables → figures, Markdown, Word, PDF and the workbook. Computes nothing."""
