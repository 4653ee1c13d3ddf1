"""Text that exists in both languages."""

from dataclasses import dataclass
from typing import Literal

Language = Literal["ru", "en"]
LANGUAGES: tuple[Language, ...] = ("ru", "en")


@dataclass(frozen=True, slots=True)
class Text:
    """One message in Russian and English, so that the reader's language can be chosen late."""

    ru: str
    en: str

    def __getitem__(self, language: Language) -> str:
        return self.ru if language == "ru" else self.en

    def format(self, **values: object) -> "Text":
        """Fill the `{placeholders}`; a value that is itself a `Text` follows the language."""

        def filled(language: Language) -> str:
            local = {k: v[language] if isinstance(v, Text) else v for k, v in values.items()}
            return self[language].format(**local)

        return Text(filled("ru"), filled("en"))
