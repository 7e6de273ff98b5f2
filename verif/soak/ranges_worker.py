"""Convert a block, and print the largest value that its source declares for each register.

The Verilog has only their widths. Like any conversion, this needs a process of its own.
"""

import json
import sys
from importlib import import_module
from typing import Any
from unittest import mock

from ...golden.spec.settings import DEFAULT_SETTINGS
from ..replay import convert_worker


def main(block: str) -> None:
    writer: Any = import_module("myhdl.conversion._toVerilog")
    declare, tops = writer._writeSigDecls, {}

    def noting(file: Any, ports: Any, signals: list[Any], memories: list[Any]) -> None:
        named = [(s._name, s) for s in signals] + [(m.name, m.elObj) for m in memories]
        tops.update({name: signal.max - 1 for name, signal in named if name and signal.max})
        declare(file, ports, signals, memories)

    with mock.patch.object(writer, "_writeSigDecls", noting):
        convert_worker.main(block, DEFAULT_SETTINGS, None)
    print(json.dumps(tops))


if __name__ == "__main__":
    main(sys.argv[1])
