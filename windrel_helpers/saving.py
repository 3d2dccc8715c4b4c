"""A Jupyter server extension that saves each panel as its picture.

A panel's widgets die with the kernel, and a viewer would show their stub in place of the picture.
Installing the package switches the extension on, through `etc/windrel.json`.
"""

from typing import Any

_WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_pictures(model: dict[str, Any], **_: object) -> None:
    """Drop the widget from each panel of a notebook that is being saved, and from nothing else."""
    if model.get("type") != "notebook":
        return
    for cell in model["content"]["cells"]:
        for output in cell.get("outputs", []):
            if "windrel_panel" in output.get("metadata", {}):
                output["data"].pop(_WIDGET, None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(keep_pictures)
