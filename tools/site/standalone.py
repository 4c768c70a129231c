"""Make a notebook that starts anywhere, by putting first_cell.py at its top.

Students keep these notebooks. So the wheel must stay at the address that the cell names, and the
cell must keep its function's name, by which the grader knows it.
"""

import json
import re
from urllib.parse import urlsplit

from tools.site import HERE, SiteError

CELL_ID = "install-course"
SETTING = "TRANSPORT_SITE"
# Without TLS, anyone on a student's network could choose the code that gets installed.
ADDRESS = re.compile(
    r"(https://[\w.-]+|http://(127\.0\.0\.1|localhost))(:\d+)?(/[\w.~%+/-]*)?", re.ASCII
)


def site_address(setting: str) -> str:
    """The address as the cell gets it, or "" if it is not known."""
    address = setting.strip()
    if address and (not ADDRESS.fullmatch(address) or urlsplit(address).path.endswith(".html")):
        raise SiteError(
            f"{SETTING} must be the https:// address of the site's folder, such as "
            "https://OWNER.github.io/transport/, with no page, query or password in it."
        )
    return address and address.rstrip("/") + "/"


def with_install_cell(notebook: str, address: str) -> str:
    """The text of the notebook as it is published. With no address, the cell asks for one."""
    code = (HERE / "first_cell.py").read_text(encoding="utf-8").strip()
    code = code.replace('_install_course("")', f'_install_course("{address}")')
    cell = {
        "cell_type": "code",
        "execution_count": None,
        "id": CELL_ID,
        "metadata": {"jupyter": {"source_hidden": True}},
        "outputs": [],
        "source": code.splitlines(keepends=True),
    }
    content = json.loads(notebook)
    content["cells"].insert(0, cell)
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"
