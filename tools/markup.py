"""What a reader finds in a page, without its whitespace, styles, scripts and geometry."""

from html.parser import HTMLParser

UNSEEN = {"style", "script", "metadata"}
INLINE = {"a", "b", "code", "em", "i", "small", "span", "strong", "tspan"}
LANDMARKS = {"h1", "h2", "h3", "details", "table", "tr", "th", "td", "svg", "image"}
SPOKEN = ("data-value", "aria-label", "title", "alt")


class Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.content = []
        self.pieces = []
        self.is_hidden = False

    def handle_starttag(self, tag, attrs):
        if tag in UNSEEN:
            self.is_hidden = True
        if tag not in INLINE:
            self.end_text()
        if tag in LANDMARKS:
            self.content.append(f"<{tag}>")
        attributes = dict(attrs)
        for name in SPOKEN:
            if name in attributes:
                self.content.append(f"{name}={attributes[name]}")

    def handle_endtag(self, tag):
        if tag in UNSEEN:
            self.is_hidden = False
        if tag not in INLINE:
            self.end_text()

    def handle_data(self, data):
        if not self.is_hidden:
            self.pieces.append(data)

    def end_text(self):
        words = "".join(self.pieces).split()
        self.pieces = []
        if words:
            self.content.append(" ".join(words))


def content(page):
    """The texts in order, among the headings, cells and pictures that hold them."""
    reader = Reader()
    reader.feed(page)
    reader.close()
    reader.end_text()
    return reader.content
