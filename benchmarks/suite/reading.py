"""Reading tables."""

import io

import numpy as np

import lifetime as lt

LAYOUTS = ["status", "full precision", "decimal commas"]


def table(layout, rows):
    """Return a file of field data, as bytes; its first 100,000 rows repeat."""
    rng = np.random.default_rng(1)
    size = min(rows, 100_000)
    times, states = (1000 * rng.weibull(1.5, size)).tolist(), rng.choice(["F", "S"], size).tolist()
    digits = "" if layout == "full precision" else ".2f"
    body = "".join(f"{time:{digits}},{state}\n" for time, state in zip(times, states, strict=True))
    text = ("Hours,Status\n" + body * (rows // size)).encode()
    return text.replace(b",", b";").replace(b".", b",") if layout == "decimal commas" else text


class Text:
    params = (LAYOUTS,)
    param_names = ("layout",)

    def setup(self, layout):
        self.content = table(layout, 200_000)

    def time_read_sample(self, layout):
        lt.read_sample(io.BytesIO(self.content))
