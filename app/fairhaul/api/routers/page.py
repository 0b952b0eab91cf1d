"""The web page. Its files need no API key: they hold no data, and the page itself asks for the key."""

import mimetypes
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from fairhaul.settings import get_settings

router = APIRouter(include_in_schema=False)

_WEB = Path(__file__).resolve().parents[2] / "web"
_FILES = StaticFiles(directory=_WEB)

# Browsers refuse a module of any other type, and some systems register .js as plain text.
mimetypes.add_type("text/javascript", ".js")


def _headers() -> dict[str, str]:
    tiles = urlsplit(get_settings().tile_url or "")
    tile_origin = f" {tiles.scheme}://{tiles.netloc}" if tiles.netloc else ""
    policy = (
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        f"img-src 'self' blob:{tile_origin}",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
    )
    # With no-cache the browser asks before each reuse, so an upgrade never runs old and new modules together.
    return {"Content-Security-Policy": "; ".join(policy), "Cache-Control": "no-cache"}


@router.api_route("/", methods=["GET", "HEAD"])
def page() -> HTMLResponse:
    settings = get_settings()
    html = Template((_WEB / "index.html").read_text(encoding="utf-8")).substitute(
        tile_url=escape(settings.tile_url or ""), tile_attribution=escape(settings.tile_attribution or "")
    )
    return HTMLResponse(html, headers=_headers())


@router.api_route("/static/{path:path}", methods=["GET", "HEAD"])
async def page_file(path: str, request: Request) -> Response:
    response = await _FILES.get_response(path, request.scope)
    response.headers.update(_headers())
    return response
