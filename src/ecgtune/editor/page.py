"""The editor's page: the sources in static/ and a recording's content, in one file."""

import base64
import json
from pathlib import Path

from ecgtune.editor.content import Content
from ecgtune.io.outputs import atomic

_STATIC = Path(__file__).with_name("static")


def write_editor(path: Path, content: Content) -> None:
    page = html_page("ecgtune review", editor_markup(), content, _STATIC)
    with atomic(path) as draft:
        draft.write_text(page, "utf-8")


def editor_markup(queue_bar: str = "") -> str:
    return (_STATIC / "editor.html").read_text("utf-8").replace("<!-- queue -->\n", queue_bar)


def html_page(title: str, body: str, data: object, static: Path) -> str:
    """Return a page that runs `static`/main.js. It has the modules and styles of the editor too."""
    folders = dict.fromkeys([_STATIC, static])
    # An import map lets the modules stay as they are written, with no bundler.
    modules = {
        f"{folder.parent.name}/{file.name}": _module_url(file)
        for folder in folders
        for file in sorted(folder.glob("*.js"))
    }
    styles = (file.read_text("utf-8") for folder in folders for file in folder.glob("*.css"))
    allowed = "script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:"
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; {allowed}; frame-src 'self' file:">
<title>{title}</title>
<style>
{"".join(styles)}</style>
<noscript>This page needs JavaScript.</noscript>
{body}
{data_element(data)}
<script type="importmap">{json.dumps({"imports": modules})}</script>
<script type="module">import "{static.parent.name}/main.js";</script>
</html>
"""


def data_element(data: object) -> str:
    # No name from a file can close the element that holds it.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json" id="data">{text}</script>'


def _module_url(file: Path) -> str:
    return f"data:text/javascript;base64,{base64.b64encode(file.read_bytes()).decode()}"
