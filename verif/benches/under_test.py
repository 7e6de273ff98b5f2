"""The word lengths and the seed that `vitalvote regress` gives the benches, by the environment."""

import json
import os

from vitalvote.golden.spec.formats import WordLengths

WORDS = WordLengths(**json.loads(os.environ.get("VITALVOTE_WORDS", "{}")))
SEED = int(os.environ.get("VITALVOTE_SEED", "0"))
