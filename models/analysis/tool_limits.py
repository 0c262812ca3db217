"""What the wrappers of other libraries' analyzers share."""

import re
import threading

LONGEST_PIECE = 1000  # characters, so that the time is linear in a text's length
PIECE = re.compile(rf"(?s).{{1,{LONGEST_PIECE}}}$|.{{{LONGEST_PIECE // 2},{LONGEST_PIECE}}}\s|.{{{LONGEST_PIECE}}}")
SURROGATE = re.compile("[\ud800-\udfff]")
LOCK = threading.Lock()  # none of the tools promises to be safe in threads
