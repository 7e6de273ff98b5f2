"""Patient or equipment: the signature, fuzzy status, other vital signs and glucose."""
