from fleetdash.cli import main

main()
