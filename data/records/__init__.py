"""Each type of record, and the formats that give it."""
