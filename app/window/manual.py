"""The manual's pages, as HTML for Qt's text browser. A wheel carries them in `resources`."""

import html
import re
from dataclasses import dataclass

from markdown_it import MarkdownIt

from core.errors import WavebenchError
from resources import FOLDER

# A checkout has them where its readers expect them.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent
FRONT_PAGE = "README.md"


@dataclass(frozen=True)
class Page:
    name: str
    """Its path in the manual, as a link gives it."""
    text: str

    @property
    def title(self) -> str:
        return self.text.partition("\n")[0].lstrip("# ")

    def has(self, words: str) -> bool:
        return words.casefold() in " ".join(self.text.casefold().split())

    def html(self) -> str:
        """Each heading has the anchor that GitHub would give it."""
        parser = MarkdownIt("commonmark", {"html": False}).enable("table")
        marked = re.sub(r"<(h\d)>(.*?)</h\d>", _anchored, parser.render(self.text))
        return marked.replace("<table>", '<table cellspacing="0" cellpadding="5">')


def read_page(name: str) -> Page:
    try:
        return Page(name, (MANUAL / name).read_text("utf-8"))
    except (OSError, UnicodeError):
        raise WavebenchError(
            f"The manual's page {MANUAL / name} cannot be read. Install Wavebench again."
        ) from None


def contents() -> list[Page]:
    """The pages in the order of the front page's table of them, and then the front page."""
    front = read_page(FRONT_PAGE)
    names = re.findall(r"\]\((docs/[^)#]+\.md)", front.text.partition("\n## Manual\n")[2])
    return [*map(read_page, dict.fromkeys(names)), front]


def linked(page: str, link: str) -> str:
    """The name of what a page links to, or "" if that is outside the manual."""
    target = ((MANUAL / page).parent / link).resolve() if link else (MANUAL / page).resolve()
    inside = target.is_relative_to(MANUAL.resolve())
    return target.relative_to(MANUAL.resolve()).as_posix() if inside else ""


def _anchored(heading: re.Match[str]) -> str:
    words = html.unescape(re.sub(r"<.*?>", "", heading[2]))
    anchor = re.sub(r"[^\w -]", "", words).lower().replace(" ", "-")
    return f'<{heading[1]}><a name="{anchor}">{heading[2]}</a></{heading[1]}>'
