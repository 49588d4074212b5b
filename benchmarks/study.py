"""The study of docs/experiments.md. Further arguments go to `evermatch compare`."""

import sys

from benchmarks import workloads
from evermatch.cli import main

ALGORITHMS = (
    "exact",
    "naive",
    "bgs-2level",
    "bgs",
    "solomon",
    "neiman-solomon",
    "lookahead",
    "random-walk:eps=0.5",
    "random-walk:eps=0.25",
    "random-walk:eps=0.1",
    "random-walk:settle=false",
    "blossom:safe=false:lazy=true",
    "blossom:safe=false:eps=0.25",
    "gupta-peng:eps=0.5",
)

if __name__ == "__main__":
    workloads.say_what_is_missing()
    files = [str(workloads.sequence_file(name)) for name in workloads.usual_names()]
    settings = ["--repeat", "3", "--timeout", "20", "--out", str(workloads.ROOT / "build/study")]
    main(["compare", *files, "--algorithms", ",".join(ALGORITHMS), *settings, *sys.argv[1:]])
