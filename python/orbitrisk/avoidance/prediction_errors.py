"""A covariance from samples of how far predictions were off."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.arguments import Floats, as_floats
from orbitrisk.errors import InputError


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
    """Equation 1 of NASA's study: the mean of the errors' outer products.

    A row is one prediction's radial, in-track and cross-track error, with or without the rates.
    The bias is not taken out, since the predictions are used with it.
    """
    samples = as_samples(errors)
    covariance = samples.T @ samples / len(samples)
    sigmas = np.sqrt(covariance.diagonal())
    scales = np.where(sigmas > 0, sigmas, np.nan)
    return ErrorCovariance(
        covariance, sigmas, covariance / np.outer(scales, scales), samples.mean(axis=0)
    )
