"""`python app.py` serves the dashboard, and `app:server` suits any WSGI server."""

from fleetdash.cli import main
from fleetdash.web.app import wsgi_application

if __name__ == "__main__":
    main()
else:
    server = wsgi_application()
