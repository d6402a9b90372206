"""Messages between a process and its fork. Importing `multiprocessing` for this would slow every start."""

import os
import pickle
import select
from collections.abc import Iterator

LENGTH_BYTES = 8  # before each message
PIECE_BYTES = 2**16  # what a pipe holds


class Channel:
    """One end of a pair of pipes."""

    def __init__(self, reader: int, writer: int) -> None:
        self._reader, self._writer = reader, writer
        self._pending = bytearray()
        self._poll = select.poll()
        self._poll.register(reader, select.POLLIN)

    @staticmethod
    def pair() -> tuple[Channel, Channel]:
        there, back = os.pipe(), os.pipe()
        return Channel(back[0], there[1]), Channel(there[0], back[1])

    def send(self, message: object) -> None:
        content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        rest = memoryview(len(content).to_bytes(LENGTH_BYTES) + content)
        while rest:
            rest = rest[os.write(self._writer, rest) :]

    def receive(self, seconds: float | None) -> Iterator[object]:
        """The whole messages, after a wait of at most so long. Raises `EOFError` if the sender is gone."""
        if not self._poll.poll(None if seconds is None else 1000 * seconds):
            return
        if not (piece := os.read(self._reader, PIECE_BYTES)):
            raise EOFError
        pending = self._pending
        pending += piece
        while len(pending) >= (end := LENGTH_BYTES + int.from_bytes(pending[:LENGTH_BYTES])):
            content = pending[LENGTH_BYTES:end]
            del pending[:end]
            yield pickle.loads(content)

    def close(self) -> None:
        os.close(self._reader)
        os.close(self._writer)
