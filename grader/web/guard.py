"""Browser security: the content security policy and other headers, and the check for cross-site forms."""

import hashlib
import re
from base64 import b64encode
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

_COOKIE = "polhode=own-site"
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'; style-src 'self'"
)
_HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex, nofollow",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def confining_headers(page: str = "") -> dict[str, str]:
    """A page's own style sheets are allowed by their hashes: those in its head, where no student writes."""
    head, found, _ = page.partition("</head>")
    sheets = re.findall(r"<style>(.*?)</style>", head.replace("\r\n", "\n"), re.DOTALL) if found else []
    hashes = [f"'sha256-{b64encode(hashlib.sha256(sheet.encode()).digest()).decode()}'" for sheet in sheets]
    cookie = {"Set-Cookie": f"{_COOKIE}; Path=/; SameSite=Strict; HttpOnly"} if found else {}
    return _HEADERS | cookie | {"Content-Security-Policy": " ".join([_POLICY, *hashes])}


def is_from_another_site(headers: Mapping[str, str], public_url: Callable[[], str] = str) -> bool:
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = headers.get("origin")
    if origin == "null":
        # Over plain HTTP, a browser that sends no referrer names no site either. It does send this cookie.
        return _COOKIE not in headers.get("cookie", "")
    if origin is None:  # `polhode submit` sends none
        return False
    return origin.partition("://")[2] not in (headers.get("host"), urlsplit(public_url()).netloc)
