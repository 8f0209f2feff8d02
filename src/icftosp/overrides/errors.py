"""Rewords Hydra's errors as one line each."""

from collections.abc import Iterator
from contextlib import contextmanager

import yaml
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from icftosp.errors import InputError


@contextmanager
def as_input_errors() -> Iterator[None]:
    try:
        yield
    except MissingConfigException as error:
        options = f"; choose from {', '.join(error.options)}" if error.options else ""
        raise InputError(_first_line(error).removeprefix("In 'config': ") + options) from None
    except OverrideParseException as error:
        raise InputError(
            f"cannot parse {error.override!r}: expected key=value, with odd characters in quotes"
        ) from None
    except MissingMandatoryValue as error:
        raise InputError(
            f"{error.full_key}: must be given, as in {error.full_key}=[a.json,models/]"
        ) from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise InputError(_first_line(error)) from None
    except ValueError as error:  # Hydra's word for some overrides that do not fit
        if isinstance(error, InputError) or "override" not in str(error).lower():
            raise
        raise InputError(_first_line(error)) from None


def _first_line(error: Exception) -> str:
    if isinstance(error, yaml.YAMLError):
        return " ".join(str(error).split())
    text = str(error).strip().partition("\n")[0]
    if text.startswith("Could not override"):
        first_sentence = text.split(". ")[0].rstrip(".")
        is_native = ".params." in text and "'hydra." not in text
        hint = "; a native parameter needs a leading +" if is_native else ""
        return f"{first_sentence}: no such setting{hint}"
    if text.startswith("Ambiguous value"):
        return f"{text}: write a list as [a,b], or add -m for a job each"
    if isinstance(error.__cause__, Exception):
        return f"{text}: {_first_line(error.__cause__)}".removeprefix(": ")
    return text
