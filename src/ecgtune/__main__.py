from ecgtune.cli.main import main

main()
