"""The parts of a page. They are built as elements, so users' text can never become markup."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from gdpcli.reporting.pages.style import STYLE
from gdpcli.reporting.text import harmless_lines

Content = Element | str | None

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def tag(name: str, /, *children: Content, **attributes: object) -> Element:
    """In the name of an attribute `_` stands for `-`, and `class_` for `class`."""
    given = {key.rstrip("_").replace("_", "-"): str(x) for key, x in attributes.items() if x != ""}
    element = Element(name, given)
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + harmless_lines(child)
        elif child:
            element.text = (element.text or "") + harmless_lines(child)
    return element


class Page(NamedTuple):
    title: str
    body: Sequence[Content]

    def html(self, version: str) -> bytes:
        head = tag(
            "head",
            tag("meta", charset="utf-8"),
            tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
            tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
            tag("link", rel="icon", href="data:,"),
            tag("title", self.title),
            tag("style", STYLE),
        )
        body = tag("body", tag("h1", self.title), *self.body, tag("footer", f"Written by gdpsolve {version}"))
        text = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
        return f"<!doctype html>\n{text}\n".encode()


def section(title: str, *content: Content) -> Element:
    return tag("section", tag("h2", title), *content)


def remark(text: str) -> Element:
    return tag("p", text, class_="faint")


def figures(pairs: Iterable[tuple[str, Content]]) -> Element:
    items = (tag("div", tag("dt", name), tag("dd", value)) for name, value in pairs)
    return tag("dl", *items, class_="figures")


def table(
    headings: Sequence[Content], rows: Iterable[Sequence[Content]], alignment: str, *, is_whole: bool = False
) -> Element:
    """The alignment has a `<` or a `>` for each column. A long table scrolls, unless it `is_whole`."""
    classes = ["number" if side == ">" else "" for side in alignment]

    def row(kind: str, cells: Sequence[Content]) -> Element:
        return tag("tr", *(tag(kind, cell, class_=style) for cell, style in zip(cells, classes, strict=True)))

    head = tag("thead", row("th", headings)) if any(each != "" for each in headings) else None
    body = tag("tbody", *(row("td", cells) for cells in rows))
    return tag("div", tag("table", head, body), class_="scroll whole" if is_whole else "scroll")


def bar(share: float, colour: str = "s0") -> Element:
    return tag("div", tag("div", style=f"width: {100 * share:.1f}%"), class_=f"bar {colour}")


def folded(title: str, content: Element) -> Element:
    return tag("details", tag("summary", title), content)
