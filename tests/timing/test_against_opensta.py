import random
import re

import pytest

import diogenes
from diogenes.liberty import CORNERS
from diogenes.liberty.syntax import Group, library_group
from tests.timing.opensta import ends, on_macro, opensta, paths

EVERY_LINK = paths("-to link_clk -group_count 10000")


def near(value):
    return pytest.approx(value, rel=0.1)


def link_times(printed):
    return {pin: arrival for pin, (arrival, _) in ends(printed).items()}


def on_die(run, faults, tmp_path, corner="typical"):
    die = diogenes.repair(run.folder, faults)
    (sdc := tmp_path / "die.sdc").write_text(diogenes.die_sdc(run.folder, die))
    (printed,) = on_macro(run.folder, "chip_fabric", sdc, EVERY_LINK, corner=corner)
    assert len(link_times(printed)) == 2 * (len(die.links) + len(die.host_links))
    return link_times(printed)


def check_clock(run, macro, figures, corner, libraries=()):
    commands = (paths("-to cfg_clk"), paths("-to cfg_clk -path_delay min"))
    commands += ("report_check_types -max_transition -all_violators",)
    setup, hold, slews = on_macro(
        run.folder, macro, None, *commands, corner=corner, libraries=libraries
    )
    period, found = figures.constraints.periods_ns["cfg_clk"], figures.corners[corner]
    least_setup, least_hold = (min(s for _, s in ends(text).values()) for text in (setup, hold))
    assert found.cfg_clk_mhz == near(1000 / (period - least_setup))
    assert 0 < found.hold_slack_ns == near(least_hold)
    assert "VIOLATED" not in slews


@pytest.mark.parametrize("corner", CORNERS)
def test_the_figures_are_those_of_opensta(mesh, tmp_path, corner):
    found = mesh.timing.figures.fabric.corners[corner]
    worst = on_die(mesh, found.where["worst_link"]["faults"], tmp_path, corner)
    assert found.link_ns == near(max(on_die(mesh, [], tmp_path, corner).values()))
    assert found.link_ns < found.worst_link_ns == near(max(worst.values()))
    assert found.worst_link_ns == near(worst[found.where["worst_link"]["target"]])
    check_clock(mesh, "chip_fabric", mesh.timing.figures.fabric, corner)


def test_the_sdc_covers_every_link_of_every_die_without_the_excess(mesh, tmp_path):
    (printed,) = on_macro(mesh.folder, "chip_fabric", None, EVERY_LINK)
    safe, worst = link_times(printed), mesh.timing.figures.fabric.typical.worst_link_ns
    assert min(slack for _, slack in ends(printed).values()) > 0
    assert 0.95 * worst < max(safe.values()) < 1.35 * worst
    rng = random.Random(0)
    for faults in ([0, 1], *(rng.sample(range(mesh.fabric.sites), 2) for _ in range(5))):
        for pin, time in on_die(mesh, faults, tmp_path).items():
            assert time <= min(safe[pin] + 0.002, 1.05 * worst)

    text = (mesh.folder / "layout" / "chip_fabric.sdc").read_text()
    on_macro(mesh.folder, "chip_fabric", None, f"write_sdc {tmp_path / 'kept.sdc'}")
    assert (tmp_path / "kept.sdc").read_text().count("set_false") == text.count("set_false")
    (plain := tmp_path / "plain.sdc").write_text(text.partition("# Select")[0])
    (printed,) = on_macro(mesh.folder, "chip_fabric", plain, EVERY_LINK)
    assert max(link_times(printed).values()) > 1.6 * worst


def test_the_macros_liberty_gives_a_chip_the_same_times(mesh, tmp_path):
    top, figures = mesh.layout.fabric.module, mesh.timing.figures.fabric
    declared = "".join(
        f"{'input' if port in top.inputs else 'output'} {f'[{n - 1}:0]' * (n > 1)} {port};\n"
        for port, n in top.ports.items()
    )
    wired = ", ".join(f".{port}({port})" for port in top.ports)
    (chip := tmp_path / "chip.v").write_text(
        f"module chip ({', '.join(top.ports)});\n{declared}chip_fabric line ({wired});\nendmodule\n"
    )
    clocks = (mesh.folder / "layout" / "chip_fabric.sdc").read_text().partition("# Select")[0]
    for corner, file in (("typical", "chip_fabric.lib"), ("slow", "chip_fabric_slow.lib")):
        loading = f"read_liberty {mesh.folder}/layout/{file}\nread_verilog {chip}\nlink_design chip"
        _, links, setup = opensta(f"{loading}\n{clocks}", EVERY_LINK, paths("-to cfg_clk"))
        found, slack = figures.corners[corner], min(slack for _, slack in ends(setup).values())
        assert max(link_times(links).values()) == pytest.approx(found.worst_link_ns, rel=0.01)
        assert 1000 / (figures.constraints.periods_ns["cfg_clk"] - slack) == near(found.cfg_clk_mhz)


def pe_liberty(leaf):
    """A PE whose outputs follow its clock at once, and whose inputs need no setup."""

    def arc(kind, *tables):
        groups = [
            Group(table, ("scalar",), lists={"values": ("0.1" if "trans" in table else "0",)})
            for table in tables
        ]
        return Group("timing", values={"related_pin": "clk", "timing_type": kind}, groups=groups)

    library, cell = library_group("pe", (20, 80)), Group("cell", (leaf.kind,))
    for port, names in leaf.names.items():
        pin = Group("pin", (port,), {"direction": "input", "capacitance": "0.005"})
        if port in "yz":
            pin.values = {"direction": "output"}
            tables = ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
            pin.groups = [arc("rising_edge", *tables)]
        elif port in "ab":
            pin.groups = [arc("setup_rising", "rise_constraint", "fall_constraint")]
        if len(names) > 1:
            low, high = (re.findall(r"\d+", name)[0] for name in (names[0], names[-1]))
            bits = {"base_type": "array", "bit_width": "2", "bit_from": high, "bit_to": low}
            library.groups.append(Group("type", (port,), bits))
            pin.kind, pin.values = "bus", {"bus_type": port} | pin.values
        cell.groups.append(pin)
    library.groups.append(cell)
    return library.text


def test_the_whole_array_with_a_pes_liberty(array, tmp_path):
    (pe := tmp_path / "pe.lib").write_text(pe_liberty(array.layout.pe))
    figures = array.timing.figures.array
    for corner in CORNERS:
        check_clock(array, "chip_array", figures, corner, [pe])
    found, period = figures.typical, figures.constraints.link_period_ns
    die = diogenes.repair(array.folder, found.where["worst_link"]["faults"])
    (sdc := tmp_path / "die.sdc").write_text(diogenes.die_sdc(array.folder, die, "array"))
    clocks = [f"report_arrival pe{site}/clk" for site in range(array.fabric.sites)]
    for constraints in (None, sdc):
        links, *arrivals = on_macro(
            array.folder, "chip_array", constraints, paths("-to clk"), *clocks, libraries=[pe]
        )
        rises = [float(re.search(r"r\s+\S+?:\s*([\d.]+)", text)[1]) for text in arrivals]
        assert found.pe_clock_skew_ns == near(max(rises) - min(rises))
        needed = period - min(slack for _, slack in ends(links).values())
        assert abs(needed - found.worst_link_ns) < found.link_skew_ns + 0.1 * found.worst_link_ns
    opensta(f"read_liberty {array.folder}/layout/chip_array.lib")
