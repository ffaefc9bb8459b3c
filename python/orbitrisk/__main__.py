from orbitrisk.cli import main

main()
