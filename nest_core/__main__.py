import sys

from nest_core import cli
from nest_core.cli import standby

if sys.argv[1:] == ["--standby"]:
    standby.main()
else:
    cli.main()
