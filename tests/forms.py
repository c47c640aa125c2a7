"""Reading a page's form as a browser would submit it."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.in_main, self.open_tag, self.name = {}, False, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.in_main |= tag == "main"
        if not self.in_main:
            return
        if tag in ("select", "textarea"):
            self.open_tag, self.name = tag, given["name"]
            self.values.setdefault(self.name, []).append(None if tag == "select" else "")
        elif tag == "option" and self.open_tag == "select":
            if "selected" in given or self.values[self.name][-1] is None:
                self.values[self.name][-1] = given["value"]
        elif tag == "input" and given.get("type") != "file":
            is_box = given.get("type") in ("checkbox", "radio")
            if "checked" in given or not is_box:
                value = given.get("value", "on" if is_box else "")
                self.values.setdefault(given["name"], []).append(value)

    def handle_data(self, text):
        if self.open_tag == "textarea":
            self.values[self.name][-1] += text

    def handle_endtag(self, tag):
        if tag == self.open_tag:
            self.open_tag = None


def form_on(response):
    """Each input's name with the list of its values."""
    controls = _Controls()
    controls.feed(response.text)
    return controls.values
