"""From what `--config` names to the method and its YAML files."""

from collections.abc import Sequence
from pathlib import Path

import yaml

from hanlex.core.errors import HanlexError
from hanlex.models import registry

CONFIG_NAME = "config.yaml"  # in a run folder
_FILE_FLAGS = ("--data.train", "--data.dev", "--data.unlabelled")
_ALIASES = {"--encoding": "--data.encoding", "--columns": "--data.columns", "-c": "--config"}


def resolve_configs(args: Sequence[str]) -> tuple[str, list[str]]:
    """The method's name, and the arguments for LightningCLI.

    Those start with the user's files, so that flags win wherever they stand.
    """
    configs, others = [], []
    tokens = iter(_expanded(args))
    for token in tokens:
        if token == "--config":
            configs.append(next(tokens, ""))
        else:
            others.append(token)
    if not configs and "--resume" in others and "--out" in others[:-1]:
        configs = [str(Path(others[others.index("--out") + 1]) / CONFIG_NAME)]
    if not configs and {"-h", "--help"} & set(others):
        configs = [next(iter(registry.RECOMMENDED))]

    paths = [config for config in configs if _is_file(config)]
    named = [_method_in(Path(config)) if config in paths else config for config in configs]
    names = {registry.full_name(name) for name in named if name}
    if not names:
        raise HanlexError(
            "No method is named. Give --config TASK or TASK/METHOD, or a line `method: TASK/METHOD` in the YAML "
            "file. `hanlex list` shows the names."
        )
    if len(names) > 1:
        raise HanlexError(f"The configs name different methods: {', '.join(sorted(names))}. Keep one.")
    (name,) = names
    return name, [*(f"--config={path}" for path in paths), *others]


def _expanded(args: Sequence[str]) -> list[str]:
    """With aliases replaced, and `=` split off the two options that are looked at here."""
    expanded: list[str] = []
    for arg in args:
        flag, equals, value = arg.partition("=")
        flag = _ALIASES.get(flag, flag)
        if not arg.startswith("-") and _follows_files(expanded):  # as a shell expands part-*.tsv
            expanded[-1] += f",{arg}"
            continue
        expanded += [flag, value] if equals and flag in ("--config", "--out") else [flag + equals + value]
    return expanded


def _follows_files(args: Sequence[str]) -> bool:
    before, last = ["", "", *args][-2:]
    return (before in _FILE_FLAGS and not last.startswith("--")) or last.startswith(
        tuple(f"{flag}=" for flag in _FILE_FLAGS)
    )


def _is_file(config: str) -> bool:
    is_name = config in registry.METHODS or config in registry.RECOMMENDED
    return not is_name and (config.endswith((".yaml", ".yml", ".json")) or Path(config).is_file())


def _method_in(path: Path) -> str | None:
    try:
        config = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise HanlexError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise HanlexError(f"{place}: not valid YAML ({getattr(error, 'problem', 'not UTF-8')}).") from None
    if not isinstance(config, dict):
        raise HanlexError(f"{path}: not a config. It should hold keys such as method, model, data and trainer.")
    return str(config["method"]) if config.get("method") else None
