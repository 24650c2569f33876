"""The pin-level slave and the scoreboard, in cocotb on Icarus."""

from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

HERE = Path(__file__).parent
RTL = HERE.parents[2] / "cosim/rtl"


def simulate(folder, prefix, top):
    """Gives how many of the benches with this prefix ran, and how many failed."""
    (folder / "bus.v").write_text(top)
    runner, results = get_runner("icarus"), folder / "results.xml"
    runner.build(
        sources=[folder / "bus.v", *RTL.glob("*.v")],
        hdl_toplevel="bus",
        parameters={"SLAVE": int(prefix == "rtl")},
        build_dir=folder,
    )
    runner.test(
        "cocotb_benches", "bus", test_filter=rf"\.{prefix}_", results_xml=str(results)
    )
    return get_results(results)


def test_the_slave(tmp_path):
    assert simulate(tmp_path, "slave", (HERE / "bus.v").read_text()) == (3, 0)


def test_the_scoreboard_passes_the_reference_rtl(tmp_path):
    assert simulate(tmp_path, "rtl", (HERE / "bus.v").read_text()) == (1, 0)


@pytest.mark.parametrize(
    ("wiring", "message"),
    [("1'b0", "the design sent 0x00, expected 0x02"), ("1'bx", "bits 0x02 were X")],
)
def test_the_scoreboard_catches_a_wrong_input(
    tmp_path, capfd, monkeypatch, wiring, message
):
    # The master would otherwise stop at an X before the scoreboard does.
    monkeypatch.setenv("COCOTB_RESOLVE_X", "zeros")
    top = (
        (HERE / "bus.v").read_text().replace(".pg_stat(pg_stat)", f".pg_stat({wiring})")
    )
    with pytest.raises(SystemExit):
        simulate(tmp_path, "rtl", top)
    assert f"in a read from 0x07: {message}" in capfd.readouterr().out
