"""Why one message is passed over."""

from drar_documents.errors import fault_at


class MessageError(ValueError):
    """One message can't be used."""

    def __init__(self, line: int, code: str, cause: str) -> None:
        super().__init__(cause)
        self.line = line
        self.fault = fault_at(code, cause, "line", line)
