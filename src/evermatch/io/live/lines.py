"""From bytes, in pieces of any size, to whole lines."""

import codecs
import io

from evermatch.io.decoding import LONGEST_LINE, marked_encoding


class Lines:
    """The first piece shows the encoding. Of a line that is too long, enough is kept to tell."""

    def __init__(self) -> None:
        self._decoder: io.IncrementalNewlineDecoder | None = None
        self._pending: list[str] = []
        self._pending_length = 0

    def completed_by(self, data: bytes) -> list[str]:
        """The lines that end in `data`, without their line ends. Empty data ends the input."""
        if self._decoder is None:
            encoding = marked_encoding(data) or "utf-8"
            errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
            decoder = codecs.getincrementaldecoder(encoding)(errors)
            self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        *lines, rest = self._decoder.decode(data, final=not data).split("\n")
        if lines:
            lines[0] = self.unfinished() + lines[0]
            self._pending, self._pending_length = [], 0
        if self._pending_length <= LONGEST_LINE:
            self._pending.append(rest)
            self._pending_length += len(rest)
        return lines

    def unfinished(self) -> str:
        """What has come since the last line end."""
        return "".join(self._pending)
