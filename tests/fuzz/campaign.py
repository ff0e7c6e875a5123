"""Numbered inputs, each fixed by the seed and its number, and the faults that they show."""

import contextlib
import signal
import time
import traceback
import warnings
from collections import Counter
from random import Random

from tests.fuzz import seeds, targets
from tests.fuzz.enclosure import enclosure
from tests.fuzz.mutations import mutate, mutate_bytes
from tests.fuzz.sketches import sketch

HANG_SECONDS = 20
"""Of processor time, so that a busy machine makes no false alarm."""

_PROGRAMS = [*seeds.GOOD_PROGRAMS, *seeds.BAD_PROGRAMS]


class Hang(BaseException):
    """No `Exception`, so that the product cannot catch it."""


class Campaign:
    def __init__(self, seed):
        self.seed = seed
        self.outcomes = Counter()
        self.faults = {}
        """For each kind of fault, the report of its first input."""
        self.slowest = (0.0, 0)
        """Seconds of processor time, and the input's number."""

    def run(self, numbers):
        with enclosure(), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # NumPy's would reach the terminal.
            for number in numbers:
                target, given = make_input(self.seed, number)
                start = time.process_time()
                self.outcomes[self.attempt(number, target, given)] += 1
                self.slowest = max(self.slowest, (time.process_time() - start, number))

    def attempt(self, number, target, given):
        try:
            with _watchdog():
                return target(given)
        except (Exception, Hang) as fault:
            frame = traceback.extract_tb(fault.__traceback__)[-1]
            kind = (type(fault), frame.filename, frame.lineno, isinstance(fault, Hang) and number)
            trace = "".join(traceback.format_exception(fault, limit=-6))
            heading = f"--seed {self.seed} --only {number}: {target.__name__}({given!a:.300})"
            self.faults.setdefault(kind, f"{heading}\n{trace}")
            return "fault"


def make_input(seed, number):
    random = Random(f"{seed} {number}")
    if random.random() < 0.15:
        if random.random() < 0.7:
            return targets.meaning, sketch(random)
        return targets.piped, random.choice(seeds.QUESTIONS).replace("@", sketch(random))
    if random.random() < 0.3:
        subject = mutate(random, random.choice(seeds.SUBJECTS), seeds.SUBJECTS)
        return targets.piped, random.choice(seeds.QUESTIONS).replace("@", subject)
    target = random.choice(
        [*[targets.program] * 6, targets.file, targets.typing, targets.pasted, *[targets.piped] * 2]
    )
    program = random.choice(random.choice([seeds.GOOD_PROGRAMS, seeds.BAD_PROGRAMS]))
    if target is targets.file:
        return target, mutate_bytes(random, program)
    if target is targets.program or random.random() < 0.2:
        return target, mutate(random, program, _PROGRAMS)
    inputs = random.choices(seeds.INPUTS, k=random.randint(1, 4))
    if random.random() < 0.2:
        load, *suggested = random.choice(seeds.SAMPLE_SESSIONS)
        inputs = [load, random.choice(suggested), inputs[0]]
    return target, mutate(random, "\n".join(inputs), seeds.INPUTS)


@contextlib.contextmanager
def _watchdog():
    def bark(*_):
        raise Hang

    if not hasattr(signal, "setitimer"):
        yield
        return
    before = signal.signal(signal.SIGPROF, bark)
    signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
