"""Templates and technology files, from the wheel or from a checkout."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

import jinja2

from diogenes.common.errors import InputError

_PACKAGE = Path(__file__).parent.parent
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
TEMPLATES = _DATA / "templates"
TECHNOLOGIES = _DATA / "configs" / "technologies"
_RELEASED_DIGESTS = """
    02593f8e2744 0c5d2c7e01a9 31fb1e6ad8f9 3344ec206898 48950b5ab503 4caf8ffd5dd2
    4fe529b5effe 5ab860723a2b 6743384cb4e3 6c3d3bbec813 74d885621efb 799de46cf366
    8a8727667d68 921d36d86f91 a3b790087166 d1a9838e301c e26ca6b1e538 ee4d7abe85b2
"""  # of the templates of earlier releases


class _Overrides(jinja2.FileSystemLoader):
    """An untouched copy of an earlier release's template gives way to today's."""

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        try:
            source = super().get_source(environment, template)
        except UnicodeDecodeError:
            file = Path(self.searchpath[0], template)
            raise InputError("the template is not UTF-8", "save it as UTF-8", file) from None
        if sha256(source[0].encode()).hexdigest()[:12] in _RELEASED_DIGESTS.split():
            raise jinja2.TemplateNotFound(template)
        return source


class Templates:
    """The Jinja templates. A file in `overrides` replaces the shipped one of the same name."""

    def __init__(self, overrides: Path | None = None) -> None:
        shipped = jinja2.FileSystemLoader(TEMPLATES)
        self._overrides = _Overrides(overrides or [], encoding="utf-8-sig")
        self._environment = jinja2.Environment(
            loader=jinja2.ChoiceLoader([self._overrides, shipped]),
            undefined=jinja2.StrictUndefined,
            autoescape=jinja2.select_autoescape(("html.j2", "svg.j2", "lyp.j2")),
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )

    def override(self, template: str) -> str | None:
        """The user's text for a template, if there is one."""
        try:
            return self._overrides.get_source(self._environment, template)[0]
        except jinja2.TemplateNotFound:
            return None

    def render(self, template: str, /, **values: Any) -> str:
        return self._environment.get_template(template).render(values)
