"""The dialog's place in every page. It stands apart from its callbacks, which need the shell."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

ASKED, FORM, TYPED, OUTCOME = "edit-asked", "edit-form", "edit-typed", "edit-outcome"


def edit_dialog() -> Component:
    named: dict[str, Any] = {"aria-labelledby": "edit-title"}
    dialog = html.Dialog(html.Div(id=FORM), id="edit-dialog", **named)
    return html.Div([*map(dcc.Store, (ASKED, TYPED, OUTCOME)), dialog], className="edit-mount")
