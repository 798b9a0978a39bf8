"""What a run that was published still has to warn of."""

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import Manifest


def warnings(run: Manifest, say: Wording, most: int | None = None) -> list[str]:
    """A sentence for each, or for the first `most` and one for the rest."""
    lines = [
        say(f"warning.{each.code}", file=each.file, kept=each.kept) for each in run.warnings[:most]
    ]
    if rest := len(run.warnings) - len(lines):
        lines.append(say("warning.more", count=rest))
    return lines
