"""`/docs`: Swagger UI, from the installed package's own files, with no inline script."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, render_template

routes = Blueprint(
    "api_docs", __name__, static_folder=Path(flask_swagger_ui.__file__).parent / "dist", static_url_path="/docs/static"
)


@routes.get("/docs", strict_slashes=False)
def page() -> Response:
    # Swagger UI sets styles on its elements.
    policy = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
    return Response(render_template("api_docs.html"), headers={"Content-Security-Policy": policy})
