"""What `diogenes init --adopt` writes: a config for the user's own array."""

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from diogenes.adopt.adoption import adopt
from diogenes.adopt.options import AdoptOptions
from diogenes.common.resources import Templates
from diogenes.pe.spelling import parameter_values

_TRIAL_NAME = "diogenes_trial"


class StarterConfig(NamedTuple):
    """`findings` say what the nets of the top became, by heading."""

    text: str
    findings: dict[str, str]


def adopting_starter(options: AdoptOptions, folder: Path, schema: str) -> StarterConfig:
    """For a config in `folder`. InputError, as from `run`, if the array cannot be adopted."""
    adoption = adopt(options, _TRIAL_NAME)
    original = adoption.original

    def relative(paths: Sequence[Path]) -> list[str]:
        return [Path(os.path.relpath(path, folder)).as_posix() for path in paths]

    text = Templates().render(
        "adopt/config.yaml.j2",
        schema=schema,
        name=_design_name(original.top_name, original.top.sources.modules),
        original=original,
        options=options,
        files=relative(options.files),
        include=relative(options.include),
        defaults=parameter_values(original.top.instance),
        quoted=lambda value: json.dumps(value, ensure_ascii=False),
    )
    return StarterConfig(text, adoption.findings)


def _design_name(top: str, modules: Sequence[str]) -> str:
    """After the top, but so that no generated module is called as one of the user's."""
    name = re.sub(r"\W", "_", top, flags=re.ASCII)[:80]
    kinds = "top|glue|array|fabric|switch|side|repair|handover|tb"
    while any(re.fullmatch(rf"{name}_({kinds})", module) for module in modules):
        name += "_ft"
    return name
