from nest_core import cli

cli.main()
