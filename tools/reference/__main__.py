from pathlib import Path

from tools.reference import pages

for path, text in pages().items():
    (Path(__file__).parents[2] / path).write_text(text, encoding="utf-8")
