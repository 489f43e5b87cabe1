import numpy as np
import pytest
from scipy import stats

from tyclv_support.section7.estimates import binomial_interval, jackknife, median_and_interval
from tyclv_support.section7.words import counted, listed


@pytest.mark.parametrize("confidence", [0.95, 0.99])
def test_the_binomial_interval_is_scipys_exact_one(confidence):
    counts = [0, 1, 17, 63, 64]
    expected = [stats.binomtest(k, 64).proportion_ci(confidence) for k in counts]
    assert binomial_interval(counts, 64, confidence) == pytest.approx(np.transpose(expected))


def test_censored_times_count_as_long():
    median, low, high = median_and_interval(np.r_[np.full(45, np.nan), np.arange(1.0, 56)])
    assert (median, low) == (50, 40)  # the tabulated 95% interval for 100 values is the 40th to the 61st
    assert np.isnan(high)


def test_the_jackknife_of_a_mean_is_its_standard_error():
    x = np.array([1.0, 4, 2, 8, 5])
    estimates = np.array([x.mean(), *(np.delete(x, k).mean() for k in range(5))])
    assert jackknife(estimates) == pytest.approx((4, stats.sem(x)))


def test_one_of_a_thing_is_singular():
    assert (
        listed([counted(1, "path"), counted(2, "path"), counted(0, "point")])
        == "1 path, 2 paths and 0 points"
    )
