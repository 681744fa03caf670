"""Runs the manual's examples: each page in its own folder, beside a fresh `study`, with its blocks in order."""

import re
import shlex
from pathlib import Path

import pytest
import tomli

from tests.support.cli import naadsm_command
from tools.reference import pages

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:toml|csv))\n")
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")
# The commands that set the project up are run by `make packages` and CI, not from inside the tests.
SET_UP = ("make", "pip", "cd")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run_commands(text):
    for line in text.replace("\\\n", " ").splitlines():
        words = shlex.split(line.partition(" > ")[0], comments=True)
        if words and words[0] not in SET_UP:
            assert words[0] == "naadsm", f"cannot run: {line}"
            finished = naadsm_command(*words[1:])
            assert finished.status == 0, f"{line}\n{finished.stderr}"


def write_or_parse(language, text):
    if named := FILE_NAME.match(text):
        Path(named[1]).write_text(text[named.end() :], encoding="utf-8")
    if language == "toml":
        tomli.loads(text)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    if "\nnaadsm init study" not in text:
        run_commands("naadsm init study")
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            lines_above = "\n" * text.count("\n", 0, block.start(2))
            exec(compile(lines_above + code, page, "exec"), namespace)
        elif language == "sh":
            run_commands(code)
        elif language in ("toml", "csv"):
            write_or_parse(language, code)
        else:
            assert language == "text", "mark a block that cannot be run as text"


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8"))):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_generated_pages_are_up_to_date():
    assert [path for path, text in pages().items() if (ROOT / path).read_text(encoding="utf-8") != text] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [name_of(page) for page in PAGES[1:] if f"]({name_of(page)})" not in readme] == []
