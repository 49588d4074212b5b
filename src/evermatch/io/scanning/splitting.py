"""Cut lines of UTF-8 into cells: the one place that knows about quotes, comments and spaces."""

import cython
import numpy as np
from cython.cimports.evermatch.io.scanning.spans import Bytes, checked
from cython.cimports.libc.string import memchr, memcmp

from evermatch.io.scanning.integers import count_lines


@cython.final
@cython.cclass
class Splitter:
    """Splits one block, which ends in a line feed, in a copy where quotes are undone in place.

    An empty `separator` stands for any run of spaces. With another, a quoted cell may span lines.
    A line that starts with a byte of `markers` is a comment, unless it has a separator and the
    marker begins a word, as in "#python,#java". If `punctuated`, a line may stand in brackets,
    within which apostrophes quote too, and may end in a comma or a semicolon.
    """

    buffer = cython.declare(object, visibility="readonly")
    line = cython.declare(cython.int, visibility="readonly")  # from 0; where `split` stopped
    consumed = cython.declare(cython.int, visibility="readonly")  # bytes before that line
    too_wide = cython.declare(cython.bint, visibility="readonly")  # else a quote is still open
    text: cython.p_uchar
    size: cython.int
    separator: bytes
    separator_text: Bytes
    separator_length: cython.int
    is_marker: cython.bint[256]
    punctuated: cython.bint
    quote: cython.uchar  # the second kind of quote on this line
    at: cython.int
    stop: cython.int  # where the content of this line ends
    line_end: cython.int
    inner_lines: cython.int  # the line feeds within this row's quotes

    def __cinit__(
        self, data: bytes, separator: bytes, markers: bytes, punctuated: cython.bint
    ) -> None:
        if not data.endswith(b"\n") or len(data) >= 2**31 - 1 or set(separator) & set(b"\0\n"):
            raise ValueError("a block must end in a line feed, and be smaller than 2 GiB")
        self.buffer = np.frombuffer(data, np.uint8).copy()
        view: cython.uchar[::1] = self.buffer
        self.text, self.size = cython.address(view[0]), len(data)
        self.separator, self.separator_length = separator, len(separator)
        self.separator_text = self.separator
        for marker in markers:
            self.is_marker[marker] = True
        self.punctuated = punctuated

    def split(self, most_cells: cython.int) -> tuple:
        """(spans, the first span of each row and one more, each row's line). No row is empty."""
        line_count = count_lines(self.text[: self.size])
        spans = np.empty((self.size, 2), np.int32)  # a cell takes a byte at least, for its end
        firsts, lines = np.zeros(line_count + 1, np.int32), np.empty(line_count, np.int64)
        span_view: cython.int[:, ::1] = spans
        first_view: cython.int[::1] = firsts
        line_view: cython.longlong[::1] = lines
        rows: cython.int = 0
        may_be_plain: cython.bint = self.separator_length < 2 and not self.punctuated
        while self.consumed < self.size:
            span = cython.address(span_view[first_view[rows], 0])
            width = self.read_plain_row(span, most_cells) if may_be_plain else 0
            if not width and self.open_line():
                width = self.read_row(span, most_cells)
            if width < 0:
                break
            if width:
                line_view[rows] = self.line
                first_view[rows + 1] = first_view[rows] + width
                rows += 1
            self.line += 1 + self.inner_lines
            self.consumed = self.line_end + 1
        return spans[: first_view[rows]], firsts[: rows + 1], lines[:rows]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def read_plain_row(self, span: cython.p_int, most_cells: cython.int) -> cython.int:
        """`read_row` for the usual line, with nothing to unquote or trim; else 0."""
        text: Bytes = self.text
        at: cython.int = self.consumed
        separator: cython.uchar = self.separator_text[0]
        if self.is_marker[text[at]]:
            return 0
        for cell in range(most_cells):
            start = at
            if not is_solid(text[at]) or text[at] in b'"#':
                return 0
            if separator:
                while text[at] != separator and text[at] != ord("\n"):
                    at += 1
            else:
                while is_solid(text[at]):
                    at += 1
            if at == start or not ord(" ") < text[at - 1] < 0x80:
                return 0
            span[2 * cell], span[2 * cell + 1] = start, at
            if text[at] == ord("\n"):
                self.line_end, self.inner_lines = at, 0
                return cell + 1
            if not separator and text[at] not in b" \t":
                return 0
            at += 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def open_line(self) -> cython.bint:
        """Find the content of the next line. False for a comment."""
        self.at, self.inner_lines, self.quote = self.consumed, 0, ord('"')
        self.stop = self.line_end = self.next_line_feed(self.at)
        first = after_spaces(self.text, self.at, self.stop)
        if first == self.stop or (self.is_marker[self.text[first]] and self.is_comment(first)):
            return False
        if self.punctuated:
            last = before_spaces(self.text, first, self.stop)
            if self.text[last - 1] in b",;":
                last = before_spaces(self.text, first, last - 1)
            if last > first + 1 and self.text[first] in b"([{" and self.text[last - 1] in b")]}":
                first, last, self.quote = first + 1, last - 1, ord("'")
            self.at, self.stop = first, last
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_comment(self, marker: cython.int) -> cython.bint:
        following = self.text[marker + 1]
        if not self.separator_length or following in b" \n" or following == self.text[marker]:
            return True
        return self.cell_end(marker) == self.stop

    @cython.cfunc
    @cython.exceptval(check=False)
    def read_row(self, span: cython.p_int, most_cells: cython.int) -> cython.int:
        """Write the row's spans and count them: 0 if all are empty, -1 if it cannot be read."""
        width: cython.int = 0
        filled: cython.bint = False
        while True:
            while (step := space_at(self.text, self.at, self.stop)) and not (
                self.separator_length and self.at_separator(self.at)
            ):
                self.at += step
            if not self.separator_length and (self.at == self.stop or self.at_remark(width)):
                break
            if width == most_cells:
                self.too_wide = True
                return -1
            start = self.at
            if start < self.stop and self.text[start] in (ord('"'), self.quote):
                if (end := self.unquote()) < 0:
                    return -1
                start = after_spaces(self.text, start, end)
            else:
                end = self.at = self.cell_end(start)
            span[2 * width] = start
            span[2 * width + 1] = before_spaces(self.text, start, end)
            filled = filled or span[2 * width + 1] > start
            width += 1
            if self.at == self.stop:
                break
            self.at += self.separator_length
        return width if filled else 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def at_remark(self, width: cython.int) -> cython.bint:
        """Whether a lone # after two cells makes the rest of the line a comment."""
        return width > 1 and self.text[self.at] == ord("#") and self.text[self.at + 1] == ord(" ")

    @cython.cfunc
    @cython.exceptval(check=False)
    def unquote(self) -> cython.int:
        """Move a quoted cell's text to where its quote was. Returns its end, or -1 if open."""
        quote, end = self.text[self.at], self.at
        self.at += 1
        while True:
            if self.at == self.stop:
                if not self.separator_length or self.punctuated:
                    return end
                if self.stop + 1 == self.size:
                    return -1
                self.stop = self.line_end = self.next_line_feed(self.at + 1)
                self.inner_lines += 1
            elif self.text[self.at] == quote:
                self.at += 1
                if self.at == self.stop or self.text[self.at] != quote:
                    break
            self.text[end] = self.text[self.at]
            end += 1
            self.at += 1
        for _ in range(self.cell_end(self.at) - self.at):
            self.text[end] = self.text[self.at]
            end += 1
            self.at += 1
        return end

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def cell_end(self, at: cython.int) -> cython.int:
        if self.separator_length:
            while at < self.stop and not self.at_separator(at):
                at += 1
        else:
            while at < self.stop and not space_at(self.text, at, self.stop):
                at += 1
        return at

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def at_separator(self, at: cython.int) -> cython.bint:
        return self.text[at] == self.separator_text[0] and (
            self.separator_length == 1
            or (
                self.separator_length <= self.stop - at
                and not memcmp(self.text + at, self.separator_text, self.separator_length)
            )
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def next_line_feed(self, at: cython.int) -> cython.int:
        found = memchr(self.text + at, ord("\n"), self.size - at)
        return cython.cast(cython.p_uchar, found) - self.text


def trim(buffer: object, spans: cython.int[:, :]) -> None:
    """Take the spaces off both ends of each span."""
    text = checked(buffer, spans)
    for i in range(spans.shape[0]):
        spans[i, 0] = after_spaces(text, spans[i, 0], spans[i, 1])
        spans[i, 1] = before_spaces(text, spans[i, 0], spans[i, 1])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_solid(byte: cython.uchar) -> cython.bint:
    """Whether no space starts with this byte."""
    return byte > ord(" ") and byte != 0xC2 and not 0xE1 <= byte <= 0xE3


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def space_at(text: Bytes, at: cython.int, stop: cython.int) -> cython.int:
    """The length of the space that starts here, or 0. The zero-width space is one too."""
    if at >= stop or ord(" ") < text[at] < 0xC2:
        return 0
    if text[at] <= ord(" "):
        return text[at] >= 0x1C or ord("\t") <= text[at] <= ord("\r")
    if text[at] == 0xC2:
        return 2 * (at + 1 < stop and text[at + 1] in (0x85, 0xA0))
    if at + 2 >= stop:
        return 0
    code: cython.int = text[at] << 16 | text[at + 1] << 8 | text[at + 2]
    return 3 * (
        0xE28080 <= code <= 0xE2808B
        or code in (0xE19A80, 0xE280A8, 0xE280A9, 0xE280AF, 0xE2819F, 0xE38080)
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_spaces(text: Bytes, at: cython.int, stop: cython.int) -> cython.int:
    while step := space_at(text, at, stop):
        at += step
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def before_spaces(text: Bytes, start: cython.int, end: cython.int) -> cython.int:
    while end > start:
        last: cython.int = end - 1
        while last > start and text[last] & 0xC0 == 0x80:  # back to the character's first byte
            last -= 1
        if space_at(text, last, end) != end - last:
            break
        end = last
    return end
