"""Warning when users' text has characters that would print as empty boxes."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..errors import quoted
from ..progress import tell
from ..words import listing


def font_folder() -> Path:
    """Matplotlib's fonts, which the figures use and the PDFs fall back on."""
    from importlib.util import find_spec

    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


def warn_of_missing_glyphs(texts: Iterable[str]) -> None:
    unusual = [text for text in dict.fromkeys(texts) if not text.isascii()]
    if not unusual:
        return
    from matplotlib import font_manager, ft2font

    def lacking(characters: set[str], fonts: Iterable[str]) -> set[str]:
        for path in fonts:
            if not characters:
                break
            with suppress(RuntimeError, OSError):
                font = ft2font.FT2Font(path)
                characters = {character for character in characters if not font.get_char_index(ord(character))}
        return characters

    absent = lacking(set("".join(unusual)), [str(font_folder() / "DejaVuSans.ttf")])
    if not absent:
        return
    names = listing((quoted(text) for text in unusual if absent & set(text)), 5)
    if lacking(absent, font_manager.findSystemFonts()):
        outcome = "No installed font has them all, so PDFs and figures will show boxes. Install one for the script"
    else:
        outcome = "PDFs borrow an installed font, but figures will show boxes. Check the result"
    tell(f"warning: weedpop's fonts lack some characters of {names}. {outcome}, or spell the names another way.")
