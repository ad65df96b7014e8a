"""The usual reasons why a JSON or TOML file that was typed or pasted does not parse."""

import re

# What the line of the error, or the end of the line before it, may hold.
SLIPS = {
    "a Markdown fence; save the file without it": r"(?m)^\s*```",
    "a no-break space; replace it with a plain one": "\xa0",
    "a curly quote; replace it with a plain one": "[\u201c\u201d]",
    "a comment that the format does not allow": r"(?m)(^|\s)(//|/\*)",
    "a comma after the last item": r",\s*[\]}]",
}


def likely_cause(text: str, line: int) -> str:
    """A remark to add to a parser's message about this line, or ""."""
    near = "\n".join(text.split("\n")[max(line - 2, 0) : line])
    outside_strings = re.sub(r'"(?:[^"\\\n]++|\\.)*+"', '""', near)
    cause = next((c for c, pattern in SLIPS.items() if re.search(pattern, outside_strings)), None)
    return f"; there is {cause}" if cause else ""
