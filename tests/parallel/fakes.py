"""Executors whose every step is known."""

import pickle
from concurrent.futures import Executor, Future


class Inline(Executor):
    """Runs each task as it is submitted, and keeps it."""

    def __init__(self):
        self.tasks = []

    def submit(self, task):
        self.tasks.append(task)
        future = Future()
        try:
            future.set_result(task())
        except Exception as error:
            future.set_exception(error)
        return future

    def largest(self):
        return max(len(pickle.dumps(task)) for task in self.tasks)


class Stalled(Executor):
    """Starts nothing. `on_submit` is given the futures so far, and may settle them."""

    def __init__(self, on_submit=lambda futures: None):
        self.futures, self.tasks, self.on_submit = [], [], on_submit

    def submit(self, task):
        self.tasks.append(task)
        self.futures.append(Future())
        self.on_submit(self.futures)
        return self.futures[-1]

    def cancelled(self):
        return [future.cancelled() for future in self.futures]
