"""The files and tables of the docs that are made from `golden/spec`.

`python -m vitalvote.scripts.docs docs` writes them again after a change there.
"""

import re
import sys
from pathlib import Path

from . import registers, systemrdl
from .output import results_folder
from .tables import TABLES

TABLE = re.compile(r"(<!-- table: (\w+) -->\n\n).*?(\n<!-- end of table -->)", re.DOTALL)


def generated(docs: Path) -> dict[str, str]:
    """By name, what each file should hold that is made in whole or in part."""
    texts = {
        registers.HEADER: registers.c_header(),
        registers.PAGE: registers.page(),
        systemrdl.FILE: systemrdl.systemrdl(),
    }
    for page in sorted(docs.glob("*.md")):
        text, tables = TABLE.subn(_filled, page.read_text(encoding="utf-8"))
        texts |= {page.name: text} if tables else {}
    return texts


def _filled(found: re.Match[str]) -> str:
    return found[1] + TABLES[found[2]]() + found[3]


if __name__ == "__main__":
    wanted = generated(Path(sys.argv[1]))
    with results_folder(Path(sys.argv[1])) as folder:
        for name, text in wanted.items():
            (folder / name).write_text(text, encoding="utf-8", newline="\n")
