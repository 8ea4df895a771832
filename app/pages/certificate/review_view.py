"""Sentences under headings, to be read."""

from html import escape

from PySide6.QtWidgets import QTextEdit

from app.certificate.review import Review


class ReviewView(QTextEdit):
    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setObjectName("review")
        self.setAccessibleName("Review")
        self.document().setIndentWidth(16)

    def show_review(self, concerns: Review, rest: Review) -> None:
        marked = {f"⚠ {heading}": lines for heading, lines in concerns.items()}
        if not marked:
            marked = {"✓ No point is doubtful, and nothing was waived, corrected or left out": []}
        self.setHtml(
            "".join(
                f"<h4>{escape(heading)}</h4><ul style='margin-top: 0'>"
                f"{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"
                for heading, lines in (marked | rest).items()
            )
        )
