"""A person with no mouse, whose screens and typed values are counted."""

from urllib.parse import urlsplit

MOST_TABS = 200


class Keyboard:
    def __init__(self, page):
        self.page, self.screens, self.values = page, [], 0
        page.on("load", self._note_screen)

    def _note_screen(self, page):
        if self.screens[-1:] != [path := urlsplit(page.url).path]:
            self.screens.append(path)

    def reach(self, control):
        element = control.element_handle()
        for _ in range(MOST_TABS):
            if element.evaluate("(element) => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {control}.")

    def type(self, **values):
        for name, value in values.items():
            self.reach(self.page.locator(f"main [name={name}]"))
            self.page.keyboard.type(str(value))
            self.values += 1

    def type_rows(self, table, *rows):
        """Each from the first cell of the spare row, with Tab between its cells."""
        for row in rows:
            self.reach(self.page.locator(f"[data-table={table}] tbody tr:last-child input").first)
            self.page.keyboard.type(str(row[0]))
            for value in row[1:]:
                self.page.keyboard.press("Tab")
                self.page.keyboard.type(str(value))
            self.values += sum(value != "" for value in row)

    def choose_file(self, name, path):
        self.reach(self.page.locator(f"main [name={name}]"))
        with self.page.expect_file_chooser() as chooser:
            self.page.keyboard.press("Space")
        chooser.value.set_files(path)
        self.values += 1

    def tick_all(self):
        for box in self.page.locator("main form input[type=checkbox][required]").all():
            self.reach(box)
            self.page.keyboard.press("Space")

    def press(self, name, role="button"):
        self.reach(self.page.get_by_role(role, name=name, exact=True).first)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")
