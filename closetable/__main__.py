from closetable.cli.main import main

main()
