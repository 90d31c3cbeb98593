"""Pictures of small and large samples, without the rendering."""

import lifetime as lt

from .common import field_data


class Pictures:
    params = (["probability", "likelihood"], [50, 100_000])
    param_names = ("picture", "n")

    def setup(self, picture, n):
        from matplotlib.figure import Figure  # here, so that the other benchmarks do not load it

        self.figure = Figure
        self.fit = lt.fit(lt.Sample.right_censored(*field_data(n)), "weibull")
        self.draw = getattr(lt.plot, picture)

    def time_draw(self, picture, n):
        self.draw(self.fit, ax=self.figure().subplots())
