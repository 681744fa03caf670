"""The compiled engine. Numbers in, arrays out: it knows no names, files or money."""
