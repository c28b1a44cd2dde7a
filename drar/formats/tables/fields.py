"""A field may be about a check or a capability, which it then names: `A.hours_left`."""


def field_about(subject: str, field: str) -> str:
    return f"{subject}.{field}" if subject else field


def plain_field(field: str) -> str:
    return field.rpartition(".")[2]


def subject_of(field: str) -> str:
    """Empty for a plain field."""
    return field.rpartition(".")[0]
