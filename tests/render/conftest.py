import csv
import io
from pathlib import Path

import pytest
from chromium import browser  # noqa: F401

AWKWARD = ["</script>", "$x$", 'a"b', "\\N", "<b>", "&amp;", "<!--", "Отказ насоса", "Ωμέγα", "冷却水泵", "مضخة"]


@pytest.fixture
def awkward():
    """Labels that mean something in some format, and a model that bears them."""
    quoted = [label.replace("\\", "\\\\").replace('"', '\\"') for label in AWKWARD]
    lines = [f'event e{number} "{label}": probability(0.1)' for number, label in enumerate(quoted)]
    inputs = ", ".join(f"e{number}" for number in range(len(quoted)))
    return AWKWARD, "\n".join([*lines, f'gate all "</title>$y$" = or({inputs})'])


class Visit:
    """A report open in the browser."""

    def __init__(self, page):
        self.page = page

    def event(self, name):
        return self.page.locator(f'.event[data-name="{name}"]')

    def slider(self, name):
        return self.event(name).locator("[type=range]")

    def type(self, name, text):
        box = self.event(name).locator("[type=text]")
        box.fill(text)
        box.press("Enter")

    def value(self, identifier):
        return float(self.page.get_attribute(f"#{identifier}", "data-value"))

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.click(selector)
        return Path(started.value.path()).read_bytes()

    def table(self, selector):
        return {row["name"]: row for row in csv.DictReader(io.StringIO(self.download(selector).decode("utf-8-sig")))}


@pytest.fixture
def visit(browser, tmp_path):  # noqa: F811
    """Opens a model's report. The test fails if the page logs anything or asks for anything but its own file."""
    page, path, trouble = browser.new_page(), tmp_path / "report.html", []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda asked: asked.url.startswith((path.as_uri(), "data:")) or trouble.append(asked.url))

    def open_report(model, **options):
        model.report(**options).save(path)
        page.goto(path.as_uri())
        return Visit(page)

    yield open_report
    page.close()
    assert trouble == []
