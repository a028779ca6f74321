"""Puts an oracle in a bucket on loopback, and prints what one estimated query fetches from it.

Exits with 1 if a target is missed.  usage: measure.py HYPERDIST ORACLE SOURCE TARGET [FLAG...]
"""

import subprocess
import sys
from pathlib import Path

from servers import Store

MAX_MEBIBYTES, MAX_ROUNDS = 5, 6


def main(program: str, oracle: str, *query: str) -> int:
    store = Store()
    store.put_folder("oracle", Path(oracle))
    store.delay(0.5)
    subprocess.run([program, "query", "s3://bucket/oracle", *query], env=store.environment(), check=True)
    requests = store.proxy.requests
    mebibytes = sum(request.answered_bytes for request in requests) / 2**20
    rounds = max(request.round for request in requests)
    print(f"{mebibytes:.2f} MiB (target: at most {MAX_MEBIBYTES}) in {len(requests)} requests")
    print(f"{rounds} rounds (target: at most {MAX_ROUNDS})")
    return int(mebibytes > MAX_MEBIBYTES or rounds > MAX_ROUNDS)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
