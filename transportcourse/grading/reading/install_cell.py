"""Take out the code that the site puts at the top of a notebook: tools/site/first_cell.py.

It is known by its function's name, and not as a cell: a student may have changed the address or
typed below it, and Colab's scripts run neighbouring cells together.
"""

import re

DEFINITION = r"^(?:#.*\n)?def _install_course\(.*(?:\n+[ \t].*)*"
CALL = r"^_install_course\([^()]*\)"
INSTALLER = re.compile(f"{DEFINITION}|{CALL}", re.MULTILINE)


def without_installer(source: str) -> str:
    r"""Its lines are left empty, so that the others keep their numbers.

    >>> without_installer('def _install_course(site):\n    ...\n_install_course("")\nx = 1')
    '\n\n\nx = 1'
    """
    return INSTALLER.sub(lambda found: "\n" * found[0].count("\n"), source)
