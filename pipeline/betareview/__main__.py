"""``python -m betareview``, for when the command is not on the path."""

from betareview.cli import main

main()
