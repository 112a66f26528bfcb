"""The `timing` section of the config."""

from typing import Annotated

from pydantic import Field

from diogenes.common.errors import InputError
from diogenes.common.sections import Section
from diogenes.liberty import Corner

_Period = Annotated[float, Field(gt=0, le=1e9)]


class TimingOptions(Section):
    """Periods that a layout of standard cells must meet."""

    clock_period: _Period | None = Field(
        None, description="The time that every link has under any repair, in ns."
    )
    cfg_clock_period: _Period | None = Field(None, description="The period of cfg_clk, in ns.")
    corner: Corner = Field("typical", description="The corner at which they must be met.")

    def refuse_periods(self, cause: str) -> None:
        """For a design that cannot be timed."""
        if self.clock_period or self.cfg_clock_period:
            fix = "use layout.technology: sky130, or remove the period"
            raise InputError(f"a period cannot be checked, since {cause}", fix)
