"""A covariance from samples of how far predictions were off."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.base.arguments import as_floats
from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats


class ErrorCovariance(NamedTuple):
    """In the samples' own units and axes."""

    covariance: Floats
    sigmas: Floats
    correlations: Floats
    """NaN for an axis with no error."""
    bias: Floats


def as_samples(errors: ArrayLike) -> Floats:
    samples = as_floats(errors, "errors")
    if samples.ndim != 2 or samples.shape[1] not in (3, 6) or len(samples) < 2:
        raise InputError(
            "errors must have two rows or more, of 3 or 6 numbers each; its shape is "
            f"{samples.shape}"
        )
    return samples


def covariance_from_errors(errors: ArrayLike) -> ErrorCovariance:
    """The mean of the outer products of prediction errors.

    The bias is not taken out, since the predictions are used with it.

    Args:
        errors: A row for each prediction: its radial, in-track and cross-track error, with or
            without the rates.

    Returns:
        The `covariance`, `sigmas`, `correlations` and `bias`, in the samples' own units.

    Raises:
        InputError: There are fewer than two rows, or a row has another length.

    Example:
        >>> import orbitrisk
        >>> orbitrisk.covariance_from_errors([[3, 40, 1], [-3, -40, 1]]).sigmas.tolist()
        [3.0, 40.0, 1.0]

    References:
        NASA's study of exclusion volumes and maneuver thresholds for the Shuttle and the ISS,
        equation 1.
    """
    samples = as_samples(errors)
    covariance = samples.T @ samples / len(samples)
    sigmas = np.sqrt(covariance.diagonal())
    scales = np.where(sigmas > 0, sigmas, np.nan)
    return ErrorCovariance(
        covariance, sigmas, covariance / np.outer(scales, scales), samples.mean(axis=0)
    )
