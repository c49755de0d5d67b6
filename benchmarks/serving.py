"""How soon `levtool app` answers a drag, for one client and for a class, beside the script of speed.py.

Each client drags the first boundary of the example, with a feed of its own, and sends its next request as
soon as it has an answer. Every answer is compared with what levtool.size gives in this process.

python benchmarks/serving.py [ROUNDS]
"""

import contextlib
import itertools
import json
import math
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

from speed import LEVTOOL, SAMPLES, SCRIPT, in_turn, process

import levtool

TARGET = 0.15
CLIENTS = 30


@contextlib.contextmanager
def server():
    """Gives its port."""
    command = [LEVTOOL, "app", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as running:
        try:
            yield int(re.search(r":(\d+)/", running.stdout.readline())[1])
        finally:
            running.terminate()


class Client:
    def __init__(self, port, number):
        self.port = port
        self.problem = self.ask("start", {})["problem"]
        self.fa0 = f"{number + 1} mol/s"
        self.boundaries = itertools.cycle(range(200, 600, 7))
        self.answers = []

    def ask(self, route, question):
        body, headers = json.dumps(question).encode(), {"Content-Type": "application/json"}
        with contextlib.closing(HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request("POST", f"/api/{route}", body, headers)
            return json.load(connection.getresponse())

    def drag(self):
        """One step of a drag. Gives the time that it took."""
        stages = [f"cstr:{next(self.boundaries) / 1000}", "pfr:0.7", "cstr:0.8"]
        start = time.perf_counter()
        answer = self.ask("size", {**self.problem, "stages": stages, "options": {"fa0": self.fa0}})
        taken = time.perf_counter() - start
        self.answers.append((stages, answer["result"]["total"]))
        return taken

    def wrong_answers(self):
        return sum(
            not math.isclose(total, levtool.size(self.problem["source"], stages, fa0=self.fa0).total)
            for stages, total in self.answers
        )


def main(rounds=5):
    with contextlib.chdir(SAMPLES), server() as port:
        alone = Client(port, 0)
        first = alone.drag()
        bare = process(sys.executable, "-c", SCRIPT)
        drag, script = in_turn(alone.drag, bare, rounds=rounds, clock=time.perf_counter)
        clients = [Client(port, number) for number in range(CLIENTS)]
        with ThreadPoolExecutor(CLIENTS) as pool:
            of_each = pool.map(lambda client: [client.drag() for _ in range(rounds)], clients)
            times = list(itertools.chain.from_iterable(of_each))
        wrong = sum(client.wrong_answers() for client in clients)

    print("\n| A drag's request | levtool | Ratio | Target |\n| --- | --- | --- | --- |")
    for name, taken, target in (
        ("One client", drag, f"{TARGET}{' MISSED' if drag > TARGET * script else ''}"),
        ("The first after starting", first, ""),
        (f"{CLIENTS} clients at once, median", statistics.median(times), ""),
        (f"{CLIENTS} clients at once, 95th percentile", statistics.quantiles(times, n=20)[-1], ""),
    ):
        print(f"| {name} | {taken:.2g} s | {taken / script:.2g} | {target} |")
    print(f"\nThe script took {script:.2g} s. Wrong answers: {wrong} of {len(times)}")
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
