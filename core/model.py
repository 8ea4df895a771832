"""The base of every value that is stored or exchanged."""

from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    """Immutable, strict about unknown keys, and never NaN."""

    # Deferring the schema keeps the window's start quick.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
