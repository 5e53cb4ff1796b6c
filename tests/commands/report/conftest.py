import shutil

import pytest
from playwright.sync_api import sync_playwright

import relnet


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not program:
        pytest.skip("needs Chromium on the PATH, to open the page")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def opened(browser, tmp_path):
    """Writes a report and opens it. Any message, dialog or further request fails the test."""
    page, events = browser.new_page(viewport={"width": 1100, "height": 1600}), []
    for kind in ("console", "pageerror", "dialog"):
        page.on(kind, events.append)
    file = tmp_path / "page.html"
    own = file.as_uri(), "data:"
    page.on("request", lambda request: request.url.startswith(own) or events.append(request))

    def open_(network, **options):
        relnet.report(network, out=file, **options)
        page.goto(file.as_uri())
        page.wait_for_selector("#map .lines path, #map:not(:has(figure))", state="attached")
        return page

    yield open_
    page.close()
    assert events == []
