"""The one error that users are meant to see."""


class InputError(ValueError):
    """Something is wrong with what the user gave. The message names the cause and the remedy.

    `field` is the setting that would mend it: a page marks that field, and the command names its flag.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
