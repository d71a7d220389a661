import pytest

from udec_sim.implement.synth.cells.library import Library

GATES = {"INV": "!A", "BUF": "A", "NAND": "(A B)'", "NOR": "!(A | B)"}
HEAD = """
/* Every pin is 10 fF, and a gate takes 0.1 ns. An edge within it costs 10 fJ, and 1 for each fF. */
library (tiny) {
  delay_model : table_lookup; time_unit : "1ns"; nom_voltage : 2; capacitive_load_unit (1, ff);
  slew_lower_threshold_pct_rise : 20; slew_upper_threshold_pct_rise : 80;
  slew_lower_threshold_pct_fall : 20; slew_upper_threshold_pct_fall : 80;
  input_threshold_pct_rise : 50; output_threshold_pct_rise : 50;
  input_threshold_pct_fall : 50; output_threshold_pct_fall : 50;
  lu_table_template (delay) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("0, 1, 2"); index_2 ("0, 1000, 2000");
  }
  power_lut_template (energy) {
    variable_1 : input_transition_time; variable_2 : total_output_net_capacitance;
    index_1 ("0, 1"); index_2 ("0, 1000");
  }
"""
POWER = """internal_power () { related_pin : "%s";
  rise_power (energy) { values ("15, 1015", \\\n "99, 9999"); }
  fall_power (energy) { values ("5, 1005", "99, 9999"); } }"""


def arc(pin, kind, ns):
    row = f"{ns}, {ns + 0.01}, {ns + 0.02}"  # ABC needs three points, and some slope
    tables = ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
    values = "".join(
        f'{name} (delay) {{ values ("{row}", "{row}", "{row}"); }}\n' for name in tables
    )
    return f'timing () {{ related_pin : "{pin}"; {kind};\n{values} }}\n'


def gate(name, function):
    pins = [pin for pin in "AB" if pin in function]
    sense = f"timing_sense : {'positive' if name == 'BUF' else 'negative'}_unate"
    return f"""cell ({name}) {{ area : {len(pins) + (name == "BUF")};
      {"".join(f"pin ({pin}) {{ direction : input; capacitance : 10; }}" for pin in pins)}
      pin (Y) {{ direction : output; function : "{function}";
        {"".join(arc(pin, sense, 0.1) for pin in pins)} {POWER % "A"} }} }}
    """


FLIP_FLOP = f"""cell (DFF) {{ area : 6; ff (IQ, IQN) {{ next_state : "D"; clocked_on : "CK"; }}
  pin (CK) {{ direction : input; capacitance : 10; clock : true;
    internal_power () {{ power (scalar) {{ values ("30"); }} }} }}
  pin (D) {{ direction : input; capacitance : 10;
    timing () {{ related_pin : "CK"; timing_type : setup_rising;
      rise_constraint (scalar) {{ values ("0.05"); }}
      fall_constraint (scalar) {{ values ("0.05"); }} }} }}
  pin (Q) {{ direction : output; function : "IQ";
    {arc("CK", "timing_type : rising_edge", 0.2)} }} }}
"""


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "tiny.lib"
    path.write_text(HEAD + "".join(gate(*each) for each in GATES.items()) + FLIP_FLOP + "}\n")
    return Library(path)
