"""One module for each chapter: the facts its template prints, and its figures."""
