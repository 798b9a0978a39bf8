"""Word the warnings of a run that was published despite them."""

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import Manifest


def warnings(run: Manifest, say: Wording, most: int | None = None) -> list[str]:
    """Return a sentence for each warning. Those beyond the first `most` are only counted."""
    lines = [
        say(f"warning.{each.code}", file=each.file, kept=each.kept) for each in run.warnings[:most]
    ]
    if rest := len(run.warnings) - len(lines):
        lines.append(say("warning.more", count=rest))
    return lines
