"""`python app.py` serves the dashboard, and `app:server` suits any WSGI server."""

from fleetdash.cli import main
from fleetdash.web.app import create_app

if __name__ == "__main__":
    main()
else:
    server = create_app().server
