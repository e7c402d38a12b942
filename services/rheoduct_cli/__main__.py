from rheoduct_cli.main import main

main()
