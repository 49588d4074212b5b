"""The beginning of a text, from which its format and layout are told."""

import re
from collections.abc import Iterator
from functools import cached_property

from evermatch.io.cells import MOST_COLUMNS
from evermatch.io.decoding import Text
from evermatch.layout.evidence import SAMPLE_ROWS

SAMPLE_BYTES = 1 << 20
SEARCHED_BYTES = 1 << 25
SEARCHED_COMMENTS = 200_000
LONGEST_COMMENT = 1 << 16
NO_DATA = (
    f"no data begins within the limit of {SEARCHED_BYTES >> 20} MiB "
    f"or {SEARCHED_COMMENTS:,} lines of comments"
)
NOT_BLANK = re.compile(rb"\S")


class Sample:
    """The leading comments and up to a thousand lines after them. Empty lines are left out."""

    def __init__(self, text: Text) -> None:
        self.lines: list[tuple[int, str]] = []
        self.comments: list[str] = []
        """The lines that start with # or % before any other: the first thousand, and the last."""
        self.first_line = 0
        """The number of the first line with other text, or 0."""
        self.is_whole = False
        size = comment_count = 0
        for number, line in self._filled_lines(text):
            if self.first_line or not line.lstrip().startswith(("#", "%")):
                if len(self.lines) - len(self.comments) == SAMPLE_ROWS or size > SAMPLE_BYTES:
                    return
                self.first_line = self.first_line or number
                size += len(line)
            elif (comment_count := comment_count + 1) > SEARCHED_COMMENTS:
                return
            else:
                line = line[:LONGEST_COMMENT]
                del self.lines[SAMPLE_ROWS:], self.comments[SAMPLE_ROWS:]
                self.comments.append(line.strip())
            self.lines.append((number, line))

    def _filled_lines(self, text: Text) -> Iterator[tuple[int, str]]:
        searched = 0
        for number, data in text:
            if searched > SEARCHED_BYTES:
                return
            searched += len(data)
            end = 0
            while found := NOT_BLANK.search(data, end):
                start = data.rfind(b"\n", 0, found.start()) + 1
                number += data.count(b"\n", end, start)
                end = data.index(b"\n", start)
                if (line := data[start:end].decode()).strip():
                    yield number, line
        self.is_whole = True

    @property
    def data_lines(self) -> list[str]:
        """From the first line that is no comment on."""
        return [line for _, line in self.lines[len(self.comments) :]]

    @cached_property
    def rows(self) -> list[list[str]]:
        """The lines that are no comments, split at blanks."""
        rows = (line.split(None, MOST_COLUMNS) for line in self.data_lines)
        return [row for row in rows if row[0][0] not in "#%"]
