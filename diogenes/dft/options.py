"""The config's `test` section."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from diogenes.common.sections import BadValueError, InputPath, Listed, Section
from diogenes.pe.binding import TEST_NAMES

MOST_PATTERNS = 1 << 18
_SELF_TEST_PORTS, _JTAG_PORTS = TEST_NAMES[:3], TEST_NAMES[3:]
IDLE_LEVELS = {"test_start": 0, "tms": 1}
"""The inputs that keep the test logic at rest after its reset."""


class DftOptions(Section):
    """Logic and patterns that find a die's faults."""

    self_test: bool = Field(False, description="Test all PEs on the chip, from one pulse.")
    jtag: bool = Field(False, description="Add an IEEE 1149.1 test access port.")
    fabric_access: bool | None = Field(
        None,
        description="Let JTAG drive and read the links; by default, where there is no self_test.",
    )
    patterns: int | None = Field(
        None, ge=1, le=MOST_PATTERNS, description="Patterns in the self-test; by default, enough."
    )
    reset: Literal["low", "high"] | None = Field(
        None, description="The level that resets the PE; by default, as its Verilog suggests."
    )
    hold: dict[str, str] = Field({}, description="A fixed value for each of these PE inputs.")
    weights: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(
        {}, description="For each of these PE inputs, the chance that a bit is 1."
    )
    vectors: InputPath | None = Field(None, description="A table of your own values for inputs.")
    mask: Listed[str] = Field((), description="PE outputs to leave out of the signature.")
    seed: int = Field(0, ge=0, description="Chooses the patterns and the sample of faults.")
    idcode: int | None = Field(None, description="JTAG's 32-bit IDCODE; by default, a checksum.")

    @property
    def has_access(self) -> bool:
        """Beside the self-test's gate at a link's end, access would be a second at its start."""
        usual = self.jtag and not self.self_test
        return usual if self.fabric_access is None else self.fabric_access

    @property
    def ports(self) -> tuple[str, ...]:
        return _SELF_TEST_PORTS * self.self_test + _JTAG_PORTS * self.jtag

    @field_validator("hold", mode="before", json_schema_input_type=dict[str, str | int | bool])
    @classmethod
    def _levels_are_values(cls, hold: Any) -> Any:
        return {k: str(v) for k, v in hold.items()} if isinstance(hold, dict) else hold

    @field_validator("idcode", mode="before", json_schema_input_type=int | str | None)
    @classmethod
    def _is_idcode(cls, value: Any) -> int | None:
        if value is None:
            return None
        try:
            number = int(str(value), 0)
        except ValueError:
            number = -1
        if not 0 <= number < 1 << 32 or not number & 1 or number & 0xFF == 0xFF:
            fix = "write 32 bits that end in a 1, but not in 0xff, such as 0x10000001"
            raise BadValueError(f"{value!r:.60} is not an IDCODE", fix)
        return number

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        needs = {
            "self_test": ("patterns", "reset", "hold", "weights", "vectors", "mask"),
            "jtag": ("fabric_access", "idcode"),
        }
        for feature, keys in needs.items():
            for key in keys:
                if getattr(self, key) and not getattr(self, feature):
                    raise BadValueError(f"`{key}` is for `{feature}`", f"add `{feature}: true`")
        return self
