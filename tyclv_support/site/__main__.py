"""Build the checkout's site. The Makefile calls this; docs/running.md describes it."""

import argparse
import sys

from ..errors import InputError
from ..files import print_any_letter
from ..ledger.entries import recorded_ledger
from ..sources import PACKAGE
from . import SiteError
from .building import build_site


def main() -> int:
    print_any_letter()
    argparse.ArgumentParser(prog="python -m tyclv_support.site", description=__doc__).parse_args()
    out = PACKAGE.parent / "build" / "site"
    try:
        build_site(PACKAGE.parent, out, recorded_ledger())
    except (InputError, SiteError, OSError) as error:
        print(f"{error}\nThe site was not built; {out} is as it was.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"Open {(out / 'index.html').as_uri()}")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
