"""Answers typed into an LMS's text box, which it saves as HTML."""

from html.parser import HTMLParser

_BLOCKS = {"p", "div", "br", "li", "tr", "pre", "h1", "h2", "h3", "h4"}
_UNSEEN = {"head", "script", "style"}


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in _UNSEEN or (self._unseen and tag != "body")
        if latex := dict(attrs).get("data-equation-content"):  # Canvas's equation editor
            self.pieces.append(latex)
        self.pieces.append("\n" if tag in _BLOCKS else {"sup": "^(", "sub": "_{", "td": " "}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self._unseen = self._unseen and tag not in _UNSEEN
        self.pieces.append("\n" if tag in _BLOCKS else {"sup": ")", "sub": "}"}.get(tag, ""))

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.pieces.append(data)


def typed_text(html: str) -> str:
    parser = _Text()
    parser.feed(html)
    parser.close()
    return "\n".join(line for line in "".join(parser.pieces).split("\n") if line.strip())
