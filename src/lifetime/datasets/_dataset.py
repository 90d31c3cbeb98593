"""A data set, and how one is loaded from its table."""

import importlib.resources
from typing import Any

import numpy as np

from .._data import Sample, read_sample, read_samples
from .._results import Floats, Frozen, format_fields, read_only


class Dataset(Frozen):
    """Published data, as samples and their covariates.

    Attributes
    ----------
    name : str
        That of the function in `lifetime.datasets`, whose docstring describes the data.
    unit : str
        The unit of the times.
    source : str
        Who published the data.
    X : ndarray or None
        The `covariates` as a matrix, with a row for each sample, or for each unit of a lone one.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.motorettes()
    name        motorettes
    unit        hours
    source      Nelson and Hahn (1972)
    groups      (150, 170, 190, 220)
    covariates  ('celsius',)
    samples     40 units in 4 samples
    """

    name: str
    unit: str
    source: str
    X: Floats | None
    _labels: tuple[Any, ...]
    _names: tuple[str, ...]
    _samples: tuple[Sample, ...]

    def __init__(self, **fields: object) -> None:
        self.__setstate__(fields)

    @property
    def samples(self) -> list[Sample]:
        """The samples, in the order of `groups` and of the rows of `X`."""
        return list(self._samples)

    @property
    def sample(self) -> Sample:
        """The sample of a set that has only one."""
        if self._labels:
            raise AttributeError(
                f"{self.name} has {len(self._labels)} samples: use .samples, or .groups[label] "
                f"with a label of {self._labels}"
            )
        return self._samples[0]

    @property
    def groups(self) -> dict[Any, Sample]:
        """The samples by label, as from `read_samples`; empty for a set of one sample."""
        return dict(zip(self._labels, self._samples, strict=False))

    @property
    def covariates(self) -> dict[str, Floats]:
        """The columns of `X` by name; empty for a set without any."""
        return {} if self.X is None else dict(zip(self._names, self.X.T, strict=True))

    def __repr__(self) -> str:
        fields = {name: vars(self)[name] for name in ("name", "unit", "source")}
        fields.update(groups=self._labels, covariates=self._names)
        units = sum(sample.n for sample in self._samples)
        several = f"{units} units in {len(self._labels)} samples"
        summary = {"samples": several} if self._labels else {"sample": self.sample._describe()}
        return format_fields(Dataset(**{k: v for k, v in fields.items() if v}, **summary))


def load(
    name: str,
    unit: str,
    source: str,
    *,
    group: str | list[str] | None = None,
    names: tuple[str, ...] = (),
    **options: Any,
) -> Dataset:
    """Read a table of the package. `names` are covariates: of the groups, or else of the units."""
    table = importlib.resources.files(__package__) / "tables" / f"{name}.csv"
    with importlib.resources.as_file(table) as path:
        if group is None:
            labels, samples = (), (read_sample(path, decimal=".", **options),)
            columns = [read_sample(path, time=x, decimal=".", ignore=True).low for x in names]
            rows = np.transpose(columns)
        else:
            labels, samples = zip(
                *read_samples(path, group=group, decimal=".", **options).items(), strict=True
            )
            rows = np.reshape(labels, (len(labels), -1))
    X = read_only(rows.astype(np.float64, order="C")) if names else None
    return Dataset(
        name=name, unit=unit, source=source, X=X, _labels=labels, _names=names, _samples=samples
    )
