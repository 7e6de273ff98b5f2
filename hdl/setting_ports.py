"""Groups of ports that carry settings. Their members follow from the settings' rows."""

from typing import TYPE_CHECKING

from ..golden.spec.formats import DEFAULT_WORDS, WordLengths
from ..golden.spec.settings import PORTS
from .signals import Wire, fixed, flag


class SettingPorts:
    """Has a member for each setting's port whose name is `prefix`, an underscore and the member."""

    def __init__(self, prefix: str, words: WordLengths = DEFAULT_WORDS) -> None:
        for _, port in PORTS:
            if port.name.startswith(f"{prefix}_"):
                q = port.format(words)
                setattr(self, port.name[len(prefix) + 1 :], flag() if q.bits == 1 else fixed(q))

    if TYPE_CHECKING:

        def __getattr__(self, member: str) -> Wire: ...
