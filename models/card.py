"""The description that checkpoints and bundles both carry, and the way from it back to a method."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from hanlex.core.errors import HanlexError
from hanlex.models import registry

if TYPE_CHECKING:
    from hanlex.models.method import Method

FORMAT_VERSION = 2


def hanlex_version() -> str:
    from importlib.metadata import version  # a tenth of a bundle's start-up

    return version("hanlex")


@dataclass(frozen=True)
class ModelCard:
    task: str
    method: str
    settings: dict[str, Any]
    columns: str | None = None  # as chosen for training, so that test files are read the same way round
    dev_scores: dict[str, float] = field(default_factory=dict)
    hanlex_version: str = field(default_factory=hanlex_version)
    versions: dict[str, str] = field(default_factory=dict)  # of the analyzers and resources that its results depend on

    @property
    def name(self) -> str:
        return f"{self.task}/{self.method}"

    def to_json(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **asdict(self)}

    @classmethod
    def from_json(cls, saved: dict[str, Any], place: object) -> "ModelCard":
        saved = {"versions": {}} | saved  # format 1 has none
        try:
            return cls(**{name: saved[name] for name in cls.__dataclass_fields__})
        except KeyError as error:
            raise damaged(place, f"it has no {error}") from None

    def check_versions(self, place: object) -> None:
        if self.versions:
            from hanlex.models.versions import warn_of_other_versions

            warn_of_other_versions(self.versions, place)

    def restore(self, state: dict[str, Any], place: object) -> "Method":
        """The trained method. Its class comes from the registry, never from the file."""
        if self.name not in registry.METHODS:
            raise HanlexError(f"{place}: holds the method {self.name}, which this hanlex lacks. Upgrade hanlex.")
        method_class = registry.method_class(self.name, has_fixed_index="postings.starts" in state)
        try:
            method = method_class(method_class.Settings(**self.settings))
            method.load_state_dict(state)
        except (TypeError, KeyError, ValueError, IndexError, RuntimeError) as error:
            raise HanlexError(
                f"{place}: written by hanlex {self.hanlex_version}, and does not fit this version's {self.name} "
                f"({str(error).splitlines()[0]}). Upgrade hanlex, or train again."
            ) from None
        return method.eval()


def check_format(saved: object, place: object) -> None:
    """Call this before any other check, since a newer format may differ in everything else."""
    version = saved.get("format_version") if isinstance(saved, dict) else None
    if not isinstance(version, int) or version < 1:
        raise HanlexError(f"{place}: not a hanlex model. Give a run folder, its .ckpt file or a bundle.")
    if version > FORMAT_VERSION:
        raise HanlexError(
            f"{place}: has format version {version}, which is newer than the version {FORMAT_VERSION} that this "
            "hanlex reads. Upgrade hanlex."
        )


def damaged(place: object, cause: str) -> HanlexError:
    return HanlexError(f"{place}: damaged or altered ({cause}). Copy it again from its origin, or train again.")
