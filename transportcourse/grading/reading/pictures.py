"""Tell a picture by its content, and find those that were pasted into a text cell."""

import base64
import re
from urllib.parse import unquote, unquote_to_bytes

from ..limits import MB

LARGEST_PICTURE = 20 * MB  # a photograph of a page of handwriting
SIGNATURES = {
    "png": rb"\x89PNG",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8[79]a",
    "webp": rb"RIFF....WEBP",
    "bmp": rb"BM....\0\0\0\0",
    "svg": rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg\s[^>]*xmlns",
}
# Base64 may be wrapped over lines, but only within the brackets or quotes that end it.
INLINE = re.compile(
    r"""data:image/[\w.+-]+(?:;[\w=-]+)*?(?:;base64,(?P<base64>[\w+/=%\s-]+(?=[)"'>])|[\w+/=%-]+)"""
    r"""|,(?P<quoted>[^\s)"'>]+))"""
)


def picture_kind(data: bytes) -> str:
    """Such as "png", or "" if a browser could not show it."""
    kinds = (kind for kind, start in SIGNATURES.items() if re.match(start, data[:2048], re.DOTALL))
    return next(kinds, "") if len(data) <= LARGEST_PICTURE else ""


def media_type(kind: str) -> str:
    return f"image/{kind}" + "+xml" * (kind == "svg")


def from_base64(text: str) -> bytes:
    try:
        return base64.b64decode(unquote(text) + "==", altchars=b"-_")
    except ValueError:
        return b""


def detach(source: str) -> tuple[str, dict[str, bytes]]:
    """Make attachments, as Jupyter has them, of the pictures that Colab writes into the text.

    >>> detach("![a](data:image/gif;base64,R0lGODlh) and more")
    ('![a](attachment:pasted-1) and more', {'pasted-1': b'GIF89a'})
    """
    pasted: dict[str, bytes] = {}

    def attach(match: re.Match[str]) -> str:
        name = f"pasted-{len(pasted) + 1}"
        text = match["base64"]
        pasted[name] = from_base64(text) if text else unquote_to_bytes(match["quoted"])
        return f"attachment:{name}"

    return INLINE.sub(attach, source), pasted


def named_in(text: str) -> list[str]:
    """The attachments that a text shows."""
    return [unquote(name.strip()) for name in re.findall(r"""attachment:([^)"'>\n]+)""", text)]
