"""The works in notebooks/references.bib, which has one field to a line."""

import re
from dataclasses import dataclass

from .. import sources


@dataclass(frozen=True)
class Work:
    key: str
    fields: dict[str, str]

    @property
    def markdown(self) -> str:
        f = self.fields
        *first, last = (" ".join(reversed(name.split(", "))) for name in f["author"].split(" and "))
        authors = f"{', '.join(first)} and {last}" if first else last
        title = f"*{f['title']}*" if "title" in f else ""
        place = " ".join(f[key] for key in ("journal", "volume", "howpublished") if key in f)
        doi = f"doi {f['doi']}" if "doi" in f else ""
        parts = [
            f"{authors} ({f.get('year', 'undated')})",
            title,
            place,
            f.get("pages", "").replace("--", "–"),
        ]
        return f"{', '.join(filter(None, [*parts, doi]))}. {f.get('note', '')}".strip().replace(r"\_", "_")


def bibliography() -> list[Work]:
    """By first author, and then by year."""
    text = (sources.notebook_folder() / "references.bib").read_text(encoding="utf-8")
    works = [
        Work(key, {name: re.sub("[{}]", "", value) for name, value in re.findall(r"(\w+) = \{(.*)\},", body)})
        for key, body in re.findall(r"^@\w+\{([^,]+),\n(.*?)^\}", text, re.M | re.S)
    ]
    return sorted(works, key=lambda work: (work.fields["author"].split(",")[0], work.fields.get("year", "")))
