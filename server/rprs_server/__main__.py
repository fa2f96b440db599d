from rprs_server._main import main

main()
