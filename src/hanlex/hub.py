"""Bundles on the Hugging Face Hub. Only the files that a manifest names are downloaded, and none of them is code."""

import re
from pathlib import Path

from huggingface_hub import constants, errors, hf_hub_download

from hanlex.core.errors import HanlexError
from hanlex.models.bundle import MANIFEST, Bundle

_ADDRESS = re.compile(r"hf://(?P<repository>[\w.-]+/[\w.-]+)/?(?:@(?P<revision>\S+))?")


def download_bundle(address: str) -> Path:
    """The bundle's folder in the hub's cache, which also serves when the hub cannot be reached."""
    parts = _ADDRESS.fullmatch(address)
    if not parts:
        raise HanlexError(f"{address}: write a model on the hub as hf://OWNER/REPO or hf://OWNER/REPO@REVISION.")
    folder = _download(address, parts["repository"], parts["revision"], MANIFEST).parent
    commit = folder.name  # a branch may move between two files
    try:
        names = Bundle(folder).file_names
    except HanlexError as error:
        raise HanlexError(str(error).replace(str(folder), address)) from None
    for name in names:
        _download(address, parts["repository"], commit, name)
    return folder


def _download(address: str, repository: str, revision: str | None, name: str) -> Path:
    try:
        return Path(hf_hub_download(repository, name, revision=revision, library_name="hanlex"))
    except errors.GatedRepoError:
        cause = "access is restricted. Ask for it on the model's page, and sign in with `hf auth login`"
    except errors.RepositoryNotFoundError:
        cause = "no such repository. Check its name; if it is private, sign in with `hf auth login`"
    except errors.RevisionNotFoundError:
        cause = f"has no revision {revision or 'main'}. Name a branch, a tag or a commit after the @"
    except errors.LocalEntryNotFoundError:
        cause = (
            f"{name} is not in the cache, and {constants.ENDPOINT} did not give it. "
            "Check the connection, HF_ENDPOINT and HF_HUB_OFFLINE"
        )
    except errors.EntryNotFoundError:
        cause = f"has no {name}, so it is not a whole hanlex bundle. Upload the folder that `hanlex export` writes"
    except errors.HFValidationError:
        cause = "no repository can have this name. Check it"
    except Exception as error:  # the hub passes on the errors of its HTTP library, which changes between versions
        if isinstance(error, OSError) and error.filename:  # about the cache, not the hub
            raise
        cause = f"the download failed ({' '.join(str(error).split())}). Try again"
    raise HanlexError(f"{address}: {cause}.")
