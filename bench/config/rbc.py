"""The `rbc:` block of a rig file: an outside RBC, reached through an MQTT broker."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bench.config.quantities import Duration, Settings, Whole

ENGINE = "{engine}"


def _topic(topic: str) -> str:
    rest = topic.replace(ENGINE, "", 1)
    if not topic or any(sign in rest for sign in "+#{}\0") or len(topic.encode()) > 1000:
        raise ValueError(f"a topic is a plain name with no + or #, and may hold {ENGINE} once")
    return topic


def _host(host: str) -> str:
    try:
        sound = host.split() == [host] and "/" not in host and host.encode("idna")
    except UnicodeError:
        sound = False
    if not sound:
        raise ValueError("it must be the broker's name or address alone, such as 127.0.0.1")
    return host


Topic = Annotated[str, AfterValidator(_topic)]


class RbcSettings(Settings):
    """No topics are published for any RBC, so they have no defaults."""

    kind: Literal["mqtt"]
    host: Annotated[str, AfterValidator(_host)]
    port: Annotated[Whole, Field(ge=1, le=65535)]
    to_train: Topic
    from_train: Topic
    signals: Topic | None = None
    username: str | None = None
    password_variable: str | None = None
    """The environment variable that holds the password, which so stays out of the record."""
    timeout: Annotated[Duration, Field(gt=0, le=600)] = 10.0

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        topics = [topic for topic in (self.to_train, self.from_train, self.signals) if topic]
        if len(set(topics)) < len(topics):
            raise ValueError("each topic must differ, or the bench would hear itself")
        if ENGINE in (self.signals or ""):
            raise ValueError(f"the topic for signals is for all trains, and cannot hold {ENGINE}")
        if self.password_variable and not self.username:
            raise ValueError("a password needs a username")
        return self
