import sys
from itertools import pairwise

import pytest

from solderlife.report.charts.plots import label_lives, new_figure
from solderlife.report.terminal.lines import show
from solderlife.report.text_table import TextTable

ADVICE = "a remedy that takes many more words than the rest of its row has room for"
TABLE = TextTable(["error", "what shrinks it"], [["mesh", ADVICE], ["all", ""]])


def test_a_table_fits_a_terminal_and_keeps_a_line_for_a_row_in_a_file(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    show(TABLE)
    assert f"mesh   {ADVICE}\n" in capsys.readouterr().out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    show(TABLE)
    _, _, _, *lines, last, _ = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 40
    assert (" ".join(line[7:] for line in lines), last) == (ADVICE, "all")


@pytest.mark.parametrize("lives", [(4500, 1.3e6), (9e4, 3.4e6), (1e5, 5e5), (9e5, 2.6e8), (20, 5000)])
def test_the_labels_of_lives_do_not_touch(lives):
    figure, (plot,) = new_figure()
    plot.set(xscale="log", xlim=lives, ylabel="probability of failure")
    label_lives(plot)
    figure.draw_without_rendering()
    shown = [label for label in plot.get_xticklabels() if lives[0] <= label.get_position()[0] <= lives[1]]
    boxes = [label.get_window_extent() for label in shown]
    assert len(boxes) >= 2
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
