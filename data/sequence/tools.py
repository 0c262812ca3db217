"""What the wrappers of other libraries' analyzers share."""

import re
import threading

Token = tuple[int, int, str, str]  # start, end, form, and part of speech or ""

PIECE = re.compile(r"(?s).{1,1000}$|.{500,1000}\s|.{1000}")  # so that the time is linear in a text's length
SURROGATE = re.compile("[\ud800-\udfff]")
LOCK = threading.Lock()  # none of the tools promises to be safe in threads
