"""What a job's documents are called once they are saved."""

import re
from typing import Literal
from urllib.parse import quote

from drar_documents.job import Job

_LONGEST_NAME = 60


def disposition(job: Job, ending: str, kind: Literal["inline", "attachment"]) -> str:
    """The header of RFC 6266. The name tells runs apart, even two that began in one minute."""
    words = "-".join(re.findall(r"\w+", job.name or ""))
    if len(words) > _LONGEST_NAME:
        # A what-if's name ends with its question.
        words = f"{words[: _LONGEST_NAME // 2]}-{words[-_LONGEST_NAME // 2 :]}"
    stamp = f"_{job.created_at:%Y-%m-%d_%H%MZ}_{job.id.hex[:4]}{ending}"
    plain = re.sub(r"[^\w-]", "", words, flags=re.ASCII).strip("-")
    header = f'{kind}; filename="{plain or "drar"}{stamp}"'
    return header if plain == words else f"{header}; filename*=UTF-8''{quote(words + stamp)}"
