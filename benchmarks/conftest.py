"""Each benchmark runs its peer in the same session. The ratios are printed at the end."""

import pytest

_FIGURES = pytest.StashKey[list]()


@pytest.fixture
def report(request):
    """Adds a row to the closing table: what was measured, the figure, and what it must reach."""
    return lambda *row: request.config.stash.setdefault(_FIGURES, []).append(row)


def pytest_terminal_summary(terminalreporter, config):
    rows = [("Work", "Measured", "Must reach"), *config.stash.get(_FIGURES, [])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    terminalreporter.section("ratios")
    for row in rows:
        terminalreporter.write_line("   ".join(map(str.ljust, row, widths)).rstrip())
