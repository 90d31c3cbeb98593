"""Try each limit of docs/limits.md, just over it and at it, under caps on memory and time.

Run `python benchmarks/limits`, or name tables or words of cases: `python benchmarks/limits gof`.
A table is a file of this folder whose `CASES` maps a label to a function of `over`, 1 or 0.
That makes the data, in a temporary working directory, and returns the call to try. A call that
raises nothing, such as a command, can return its outcome as a word.

Over its limit a call must raise the package's ValueError at once. At the limit it must finish, or
stop soon after the SIGINT that comes with the cap on time. A label can end in a larger cap on
address space, as in "[20 GB]", or in "[late]" if the limit shows only as the work is done.

Times are seconds of CPU, so that a busy machine gives the same verdicts. "Deaf" is the longest that
a Ctrl-C would have waited at any point of the call. The peak includes the data. Linux only.
"""

import argparse
import os
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
from functools import partial
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])  # this folder's names must hide no other module

from growth._running import cases, fork, megabytes, reset_peak  # noqa: E402

GIGABYTES = 6
PROMPT = 2  # seconds for a refusal
DEAF = 5  # seconds that a Ctrl-C may wait at the worst point of a call
SETUP = 60  # seconds for making the data


def cpu(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def outcome_of(call):
    try:
        try:
            result = call()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # it can come just as the call ends
    except KeyboardInterrupt:
        return "stopped", ""
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        ours = Path(place.filename).is_relative_to(Path(sys.modules["lifetime"].__file__).parent)
        refused = type(error) is ValueError and ours and place.line.startswith("raise")
        return "refused" if refused else type(error).__name__, str(error)
    return result if isinstance(result, str) else "finished", ""


def attempt(make, gigabytes, folder, send):
    """Make the call in the child; send word as it starts, and then how it went."""
    resource.setrlimit(resource.RLIMIT_AS, (gigabytes * 10**9,) * 2)
    os.chdir(folder)
    call = make()
    reset_peak()
    heard = [time.process_time()]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    signal.signal(signal.SIGPROF, lambda *_: heard.append(time.process_time()))
    signal.setitimer(signal.ITIMER_PROF, 0.05, 0.05)
    send(None)
    outcome, message = outcome_of(call)
    signal.setitimer(signal.ITIMER_PROF, 0)
    heard.append(time.process_time())
    deaf = max(map(float.__sub__, heard[1:], heard))
    send((outcome, heard[-1] - heard[0], deaf, megabytes("VmHWM"), message))


def answers(child, receiver, seconds):
    """Return whether the child sends or ends within some seconds of its CPU time."""
    end, asleep = cpu(child.pid) + seconds, time.monotonic() + 60 + 30 * seconds
    while not receiver.poll(0.05):
        if cpu(child.pid) > end or time.monotonic() > asleep:
            return False
    return True


def capped(make, gigabytes, seconds):
    """Return the outcome of a call, its time, its longest deafness, its peak and any message."""
    with tempfile.TemporaryDirectory() as folder:
        child, receiver = fork(partial(attempt, make, gigabytes, folder))
        try:
            if not answers(child, receiver, SETUP):
                return "no data", 0, 0, 0, f"the data took over {SETUP} s to make"
            receiver.recv()
            if not answers(child, receiver, seconds):
                os.kill(child.pid, signal.SIGINT)
                if not answers(child, receiver, DEAF):
                    peak = megabytes("VmHWM", child.pid)
                    return "killed", seconds + DEAF, DEAF, peak, "Ctrl-C was ignored"
            return receiver.recv()
        except EOFError:
            child.join()
            return "crashed", 0, 0, 0, f"exit status {child.exitcode}"
        finally:
            child.kill()
            child.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help="a table, or words of a label")
    parser.add_argument("--seconds", type=float, default=8, help="the cap on time (default: 8)")
    options = parser.parse_args()
    chosen = list(cases(Path(__file__).parent, options.topics))
    if not chosen:
        parser.error("no case matches")
    print(f"{'':62}{'Over':>9}{'s':>6}{'At':>10}{'s':>6}{'Deaf':>6}{'MB':>7}")
    faults = 0
    for label, make in chosen:
        gigabytes = int((re.findall(r"\[(\d+) GB\]$", label) or [GIGABYTES])[0])
        late = label.endswith("[late]")
        over, wait, _, _, why = capped(
            partial(make, 1), gigabytes, options.seconds if late else PROMPT
        )
        at, seconds, deaf, peak, message = capped(partial(make, 0), gigabytes, options.seconds)
        print(f"{label:62}{over:>9}{wait:6.1f} {at:>9}{seconds:6.1f}{deaf:6.1f}{peak:7.0f}")
        if not (over in ("refused", "stopped") if late else over == "refused" and wait <= PROMPT):
            faults += 1
            print(f"    FAULT over the limit: {over} after {wait:.1f} s. {why}")
        if at not in ("finished", "stopped"):
            faults += 1
            print(f"    FAULT at the limit: {at}. {message}")
        elif deaf > DEAF:
            faults += 1
            print(f"    FAULT at the limit: a Ctrl-C could have waited {deaf:.1f} s")
        sys.stdout.flush()
    print(f"{len(chosen)} cases, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
