from lineside.cli.main import main

main()
