"""The base of the tests that make their codes."""

from udec_tb.base.settings import RunSettings
from udec_tb.core.test import CoreTest


class OwnCodes(CoreTest):
    """Skipped if the user names codes, or if the build holds none of the test's."""

    own_codes = True

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        if settings.code_names or not next(cls.scenarios(settings), None):
            return "it makes its own codes, and needs a build and a depth that have them"
        return None
