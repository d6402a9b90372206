"""What a worker leaves with its supervisor."""

import pickle
from typing import Literal, NamedTuple, Self

Name = Literal["problem", "snapshot"]


class Handover(NamedTuple):
    """The content stays pickled, so that the supervisor loads no code for it unless it is needed."""

    name: Name
    content: bytes

    @classmethod
    def of(cls, name: Name, value: object) -> Self:
        return cls(name, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
