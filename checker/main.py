"""The command: python3 -I -S check.pyz INSTANCE.json CERTIFICATE"""

import argparse
import json
import sys

from .check import check, read_problem
from .problems import PROBLEMS
from .reading import Certificate, parse, read_bytes
from .values import Refused, Unreadable

REFUSED, UNREADABLE, INTERRUPTED = 1, 2, 130


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Check a seqopt certificate. The exit code is 0 if it proves what it claims, "
        "1 if it does not, and 2 if a file cannot be read."
    )
    parser.add_argument("instance", help="the JSON file that `seqopt solve --save-instance` writes")
    parser.add_argument("certificate", help="the certificate, as JSON Lines")
    parser.add_argument("--scale", type=int, default=1, help="multiply the limits on size and work")
    given = parser.parse_args()
    if given.scale < 1:
        parser.error("--scale takes a whole number from 1 up")
    place, certificate = given.instance, None
    try:
        instance = parse(read_bytes(place, given.scale), given.scale)
        problem = read_problem(instance, PROBLEMS)
        place = given.certificate
        certificate = Certificate(read_bytes(place, given.scale), given.scale)
        proved = check(instance["problem"], problem, certificate)
        print(json.dumps(proved._asdict(), default=str))  # a fraction becomes text such as "7/3"
    except (Refused, Unreadable, MemoryError, RecursionError) as error:
        line = f", line {certificate.line}" if certificate else ""
        print(f"{place}{line}: {str(error) or 'it needs too much memory'}", file=sys.stderr)
        sys.exit(REFUSED if isinstance(error, Refused) else UNREADABLE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
