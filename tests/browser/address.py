"""The browser's address bar."""

from urllib.parse import parse_qsl, urlsplit

from tests.samples import HEDENFALK


def is_at(tab, path, **query):
    """Wait for exactly this address, and see that the page then holds it."""
    query = query if path == "/learn" else {"data": HEDENFALK} | query

    def matches(url):
        return (urlsplit(url).path, dict(parse_qsl(urlsplit(url).query))) == (path, query)

    tab.page.wait_for_url(matches)
    tab.settle()
    assert matches(tab.page.url)
