from rprs._cli.main import main

main()
