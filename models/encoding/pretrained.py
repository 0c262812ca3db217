"""A Hugging Face encoder that is saved whole inside a model, so that loading fetches nothing."""

import json
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, ClassVar

import torch
from torch import Tensor, nn

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.models.layers.tables import length_mask


class PretrainedModel(nn.Module):
    """Empty until `fetch`, or until its state is loaded."""

    auto_class: ClassVar[str] = "AutoModel"
    setting: ClassVar[str] = "pretrained"  # that names it

    def __init__(self) -> None:
        super().__init__()
        self._state: dict[str, Any] = {}

    @property
    def is_loaded(self) -> bool:
        return bool(self._state)

    def fetch(self, name: str, **more_state: Any) -> None:
        """From a folder or the hub. None of its own code is run."""
        library = _transformers()
        # On a GPU the library would otherwise download kernels from the hub, and run them.
        options = {"trust_remote_code": False, "use_kernels": False, "dtype": torch.float32}
        try:
            with _without_reports(library):
                tokenizer = library.AutoTokenizer.from_pretrained(name, trust_remote_code=False)
                model, loading = getattr(library, self.auto_class).from_pretrained(
                    name, output_loading_info=True, **options
                )
            backend = tokenizer.backend_tokenizer
        except (OSError, ValueError, AttributeError) as error:
            cause = str(error).strip().splitlines()[0]
            raise self.refusal(name, f"cannot be loaded ({cause}). Name its folder.") from None
        if model.config.is_encoder_decoder or None in (tokenizer.cls_token_id, tokenizer.sep_token_id):
            raise self.refusal(name, "not an encoder of the kind of BERT or RoBERTa. Choose one.")
        if missing := sorted(key for key in loading["missing_keys"] if not key.startswith("pooler.")):
            raise self.refusal(name, f"has no weights for {missing[0]}. Choose a model that was trained for this.")
        backend.no_padding()
        backend.no_truncation()
        special_tokens = [
            tokenizer.cls_token_id,
            tokenizer.sep_token_id,
            tokenizer.pad_token_id or 0,
            tokenizer.unk_token_id or 0,
        ]
        config = {key: value for key, value in json.loads(model.config.to_json_string(False)).items() if key[0] != "_"}
        self._state = {"config": config, "tokenizer": backend.to_str(), "marks": special_tokens, **more_state}
        self.use(model)

    def use(self, model: Any) -> None:
        """Builds whatever follows from the model and the state."""
        self.model = model

    def hidden_states(self, ids: Tensor, sizes: Tensor) -> Tensor:
        """[windows, pieces, size]."""
        mask = length_mask(sizes, ids.shape[1])
        return self.model(input_ids=ids, attention_mask=mask.long()).last_hidden_state

    def in_bf16(self, is_wanted: bool) -> AbstractContextManager[Any]:
        """Autocast, where the hardware has bfloat16. Emulating it is slower than float32."""
        kind = self.model.device.type
        if is_wanted and _has_bf16(kind):
            return torch.autocast(kind, torch.bfloat16)
        return nullcontext()

    def refusal(self, name: str, reason: str) -> HanlexError:
        return HanlexError(f"--model.{self.setting} {name}: {reason}")

    def get_extra_state(self) -> dict[str, Any]:
        return self._state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._state = state
        if not state:
            return
        library = _transformers()
        # The class comes from the library's own list, and nothing is fetched.
        config = {
            key: value for key, value in state["config"].items() if key != "auto_map" and "implementation" not in key
        }
        model_class = getattr(library, self.auto_class)
        self.use(model_class.from_config(library.AutoConfig.for_model(**config), trust_remote_code=False))


def _has_bf16(device_kind: str) -> bool:
    if device_kind == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    features: Any = getattr(torch.cpu, "get_capabilities", dict)() if device_kind == "cpu" else {}
    return bool(features.get("avx512_bf16") or features.get("amx_bf16"))


@contextmanager
def _without_reports(library: Any) -> Iterator[None]:
    """It would list the weights of the pretraining head, which no model here uses."""
    level, has_bars = library.logging.get_verbosity(), library.logging.is_progress_bar_enabled()
    library.logging.set_verbosity_error()
    if not sys.stderr.isatty():
        library.logging.disable_progress_bar()
    try:
        yield
    finally:
        library.logging.set_verbosity(level)
        if has_bars:
            library.logging.enable_progress_bar()


def _transformers() -> Any:
    return import_extra("transformers", "transformers", "A pretrained encoder needs the transformers library")
