"""`operator: {kind: vnc}`: a JOP behind a VNC server or a KVM over IP."""

import os
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from bench.base.errors import RigError
from bench.config.quantities import Whole
from bench.operators.base import PictureDesk, PictureSettings

if TYPE_CHECKING:
    from bench.operators.jop.viewer import Viewer


class VncSettings(PictureSettings):
    host: Annotated[str, Field(min_length=1)] = "127.0.0.1"
    port: Annotated[Whole, Field(ge=1, le=65535)] = 5900
    desk: Annotated[str, Field(min_length=1)] = "desk.yaml"
    """Relative to the rig file."""
    password_env: str = ""
    """The environment variable that holds the password."""
    user: str = ""
    jpeg: Annotated[Whole, Field(ge=0, le=9)] = 9
    """The quality that is asked of a server which sends JPEG."""


class VncDesk(PictureDesk):
    Settings = VncSettings

    @staticmethod
    def viewer(settings: VncSettings) -> "Viewer":
        """Raises `RigError`."""
        from bench.operators.vnc.client import VncViewer

        password = os.environ.get(settings.password_env) if settings.password_env else None
        if settings.password_env and not password:
            # It is not named, in case the password itself was written there.
            raise RigError(
                "the environment variable that the rig's `password_env` names is not set. "
                "Put the desk's VNC password in it."
            )
        return VncViewer(
            settings.host, settings.port, password=password, user=settings.user, jpeg=settings.jpeg
        )
