"""A plan small enough to work by hand.

e-1 is the stack of OND-86, Appendix 3, Example 1: Cm = 0.1864 mg/m³ at Xm = 430.4 m, with
um = 2.22 m/s. The houses stand at that distance, and a village of 5,000 has no background.

Release      Code  g/s     h/year  Released, t  Trapped          Emitted, g/s  t
1 Boiler     0330  12      5000    216                           12            216
             0703  3.2e-8  5000    5.76e-7                       3.2e-8        5.76e-7
             2908  50      5000    900          720 + 171 = 891  0.5           9
2 Mill       2908  0.25    2000    1.8                           0.25          1.8
500 Conveyor 2908  0.05    1000    0.18                          0.05          0.18

All of the cyclone's catch is utilised, and half of the filter's: 720 + 85.5 = 805.5 t.
"""

from approvals.demo.building import climate, enterprise, fugitive, narrative, rows, stack

MARKUP = '<b>Coal</b> & <img src="asset:absent.png"> {{ plan }}'
MILL = "=1+1"

PLAN = {
    "enterprise": enterprise(
        "7 Example Road",
        45,
        42,
        activity="Supply of heat",
        working_days=250,
        working_hours=20,
        capacities=rows("name amount unit", ("Heat", 60_000, "mwh_year")),
        products=rows("name amount unit", ("Heat", 41_000, "mwh_year")),
    ),
    "climate": climate(25, -1.5, 7, "11 4 5 15 9 6 10 40", "A level plain."),
    "background": {"population": 5000},
    "layout": {
        "sources": [
            stack(1, "Stack", (0, 0), 35, 1.4, 7, 125),
            fugitive(2, "Belt", 5, -20, -30, 20, -30),
        ],
        "receptors": rows("name kind x y", ("Houses", "settlement", 0, 430.4)),
        "boundary": rows("x y", (-50, -50), (50, -50), (50, 50), (-50, 50)),
        "grid_step_m": 100,
    },
    "releases": {
        "sources": rows(
            "number name workshop source hours_day hours_year",
            (1, "Boiler", "Hall", "e-1", 20, 5000),
            (2, MILL, "Hall", "e-1", 8, 2000),
            (500, "Conveyor", "Yard", "e-2", 4, 1000),
        ),
        "rates": rows(
            "release code g_s basis",
            (1, "0330", 12, "Measured"),
            (1, "0703", 3.2e-8, "Measured"),
            (1, "2908", 50, "Measured"),
            (2, "2908", 0.25, "Measured"),
            (500, "2908", 0.05, "Measured"),
        ),
        "devices": rows(
            "release code name inlet_g_m3 outlet_g_m3 design_pct actual_pct utilised_pct",
            (1, "2908", "Cyclone", 10, 2, 85, 80, 100),
            (1, "2908", "Filter", 2, 0.1, 98, 95, 50),
        ),
    },
    "narrative": narrative(MARKUP),
}
