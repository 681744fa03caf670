"""Elements of NAADSM XML that check their text, name their places, and remember what has been read."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from naadsm.formats.legacy.draft import Draft, Located
from naadsm.formats.xml import local_name
from naadsm.scenario.problems import shown, suggestion

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_BOOLEANS = dict.fromkeys(("1", "t", "true", "y", "yes"), True) | dict.fromkeys(("0", "f", "false", "n", "no"), False)


class Element:
    """Asking for a child or attribute marks it as read, so that whatever is left can be reported."""

    def __init__(self, draft: Draft, element: Any, parent: Element | None = None) -> None:
        self.draft, self.parent = draft, parent
        self.tag: str = local_name(element).lower()
        self.line: int = element.sourceline
        self.text: str = (element.text or "").strip()
        self.attributes: dict[str, str] = {key.lower(): value for key, value in element.attrib.items()}
        self.children = [Element(draft, child, self) for child in element if isinstance(child.tag, str)]
        self.read = parent is None
        self.asked_tags: set[str] = set()
        self.asked_attributes: set[str] = set()

    @property
    def place(self) -> str:
        within = (
            f" in <{self.parent.tag}>" if self.parent and self.parent.parent and self.parent.tag != "models" else ""
        )
        return f"line {self.line}, <{self.tag}>{within}"

    def descendants(self) -> Iterator[Element]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def skip(self) -> None:
        """Count everything in this element as read."""
        for element in (self, *self.descendants()):
            element.read = True
            element.asked_attributes.update(element.attributes)

    def refuse(self, message: str) -> Located:
        return self.draft.refuse(self.place, message)

    def warn(self, message: str) -> None:
        self.draft.warn(self.place, message)

    def attribute(self, name: str) -> str:
        """Empty if it is absent."""
        self.asked_attributes.add(name)
        return self.attributes.get(name, "").strip()

    def choices(self, name: str, meanings: Mapping[str, str], *, needed: bool = False) -> list[str]:
        """What an attribute's word means. Without the attribute, all meanings apply."""
        word = self.attribute(name)
        if word.lower() in meanings:
            return [meanings[word.lower()]]
        if word:
            self.refuse(f"{name} cannot be {shown(word)}. {suggestion(word, meanings)}")
        elif needed:
            self.refuse(f"the attribute {name} is missing. {suggestion('', meanings)}")
        return list(meanings.values())

    def all(self, *tags: str) -> list[Element]:
        self.asked_tags.update(tags)
        found = [child for child in self.children if child.tag in tags]
        for child in found:
            child.read = True
        return found

    def child(self, tag: str) -> Element | None:
        found = self.all(tag)
        if not found:
            return None
        first, *others = found
        for other in others:
            other.skip()
            other.refuse(f"<{self.tag}> may have only one <{tag}>. Remove one of them.")
        return first

    def missing(self, tag: str) -> Located:
        unread = [child.tag for child in self.children if not child.read]
        hint = suggestion(tag, unread)
        remedy = f"Is it misspelt as {hint.removeprefix('Did you mean ')}" if hint.startswith("Did") else "Add it."
        return self.refuse(f"<{tag}> is missing. {remedy}")

    def own_number(self) -> Located:
        """The number in this element, or in its <value>: quantities are written with one, and plain numbers not."""
        value = self.child("value") if self.children and not self.text else None
        text = value.text if value else self.text
        if not text:
            return self.refuse("is blank, but is needed. Give a number.")
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            hint = " Write it with a decimal point, and no commas." if _NUMBER.fullmatch(text.replace(",", "")) else ""
            return self.refuse(f"must be a number, not {shown(text)}.{hint}")
        return Located(int(text) if text.isdigit() and len(text) < 18 else float(text), self.place)

    def number(self, tag: str, *, absent: float | None = None) -> Located:
        """A child's number. It is needed unless `absent` says what to use without it."""
        if child := self.child(tag):
            return child.own_number()
        return self.missing(tag) if absent is None else Located(absent, self.place)

    def assumed_number(self, tag: str, assumed: float) -> Located:
        """A number that should be there, but for which NAADSM assumes a value."""
        if not self.child(tag):
            self.warn(f"<{tag}> is missing, so it is taken as {assumed:g}, as NAADSM does.")
        return self.number(tag, absent=assumed)

    def switch(self, tag: str, *, absent: bool) -> bool:
        child = self.child(tag)
        if child and child.text.lower() not in _BOOLEANS:
            child.refuse(f"must be true or false, not {shown(child.text)}.")
        return _BOOLEANS.get(child.text.lower(), absent) if child else absent
