//! The many ways in which RTL names and shapes its pins.

use regtwin_verilator::{Design, Simulator};

use crate::{assert_says, design, fixture, get, set, start};

/// Just enough of an I2C master, at 400 kHz on a 12 MHz clock.
struct Master {
    rtl: Simulator,
    stretched_clocks: u32,
}

impl Master {
    fn bit(&mut self, level: bool) -> bool {
        self.rtl.step(false, level, 18);
        while self.rtl.step(true, level, 1).scl_pulled() {
            self.stretched_clocks += 1;
        }
        let pins = self.rtl.idle(11);
        assert!(!pins.sda_moved_while_scl_high());
        level && !pins.sda_pulled()
    }

    fn start(&mut self) {
        self.bit(true);
        self.rtl.step(true, false, 12);
    }

    fn byte(&mut self, value: u8) -> u8 {
        (0..8).rev().fold(0, |seen, bit| {
            seen << 1 | u8::from(self.bit(value >> bit & 1 != 0))
        })
    }

    fn send(&mut self, bytes: &[u8]) -> bool {
        self.start();
        bytes
            .iter()
            .all(|&byte| self.byte(byte) == byte && !self.bit(true))
    }
}

fn fan() -> Design {
    design()
        .file_list("../../examples/rtl/fan.f")
        .port("spinning", "tach_ok")
}

#[test]
fn the_example_answers_on_inout_pins_and_stretches_the_clock() {
    let rtl = start(
        &fan()
            .parameter("ADDRESS", "0x31")
            .define("FAN_DUTY_RESET", "8'h99"),
    );
    assert_eq!(rtl.library().top(), "fan_ctrl");
    assert!(!rtl.library().has_tick());
    assert_eq!(rtl.library().skips_rest(), crate::has_shortcuts());
    assert_says(
        &rtl.library().notes()[0],
        &["clk=clk_12m, rst=reset, scl=i2c_scl, sda=i2c_sda"],
    );
    let mut master = Master {
        rtl,
        stretched_clocks: 0,
    };
    set(&mut master.rtl, "spinning", 1);

    assert!(!master.send(&[0x2C << 1]));
    assert!(master.send(&[0x31 << 1, 0x01, 0x05]));
    assert_eq!(get(&master.rtl, "ramp"), 2);
    assert_eq!(master.stretched_clocks, 0);
    assert!(master.send(&[0x31 << 1 | 1]));
    assert_eq!(master.byte(0xFF), 0x99);
    master.bit(false);
    assert_eq!(master.byte(0xFF), 0x01);
    assert!(master.stretched_clocks > 40);
}

#[test]
fn an_inout_shows_the_slaves_pull_while_the_master_pulls_too() {
    let rtl = start(
        &fan()
            .parameter("ADDRESS", "0x31")
            .define("FAN_DUTY_RESET", "8'h99"),
    );
    let mut master = Master {
        rtl,
        stretched_clocks: 0,
    };
    for (address, acked) in [(0x31, true), (0x32, false)] {
        master.start();
        master.byte(address << 1);
        assert_eq!(master.rtl.step(false, false, 18).sda_pulled(), acked);
        let pins = master.rtl.step(true, false, 12);
        assert_eq!((pins.sda_pulled(), pins.sda_moved()), (acked, false));
    }
}

#[test]
fn pad_style_verilog_with_no_reset_restarts_from_its_initial_values() {
    let mut rtl = start(&fixture("pads.v").port("rst", "none"));
    assert!(rtl.step(false, true, 1).sda_pulled());
    assert!(!rtl.step(true, true, 1).sda_pulled());
    set(&mut rtl, "do", 1);
    rtl.idle(100);
    assert_eq!(get(&rtl, "byte"), 142);
    set(&mut rtl, "do", 0);
    rtl.reset();
    assert_eq!(get(&rtl, "byte"), 42);
}

#[test]
fn unusual_names_are_given_roles_and_scl_may_be_the_only_clock() {
    let text = "module odd (input nres, c, d, output reg quiet);
        always @(negedge c or negedge nres) quiet <= !nres || !quiet;
    endmodule";
    let roles = [
        ("clk", "none"),
        ("rst_n", "nres"),
        ("scl", "c"),
        ("sda_i", "d"),
        ("sda_oe_n", "quiet"),
    ];
    let odd = design().source("odd.v", text);
    let mut rtl = start(
        &roles
            .iter()
            .fold(odd, |odd, (role, name)| odd.port(*role, *name)),
    );
    assert!(rtl.library().notes().is_empty() && rtl.library().ports().is_empty());
    let pulls = [false, true, false].map(|scl| rtl.step(scl, true, 0).sda_pulled());
    assert_eq!(pulls, [true, true, false]);
}

#[test]
fn seeing_a_pull_under_the_masters_makes_no_edge() {
    let text = "module m (input clk, rst, hold, inout scl, sda, output reg [7:0] edges);
        assign scl = hold ? 1'b0 : 1'bz;
        assign sda = hold ? 1'b0 : 1'bz;
        always @(posedge scl or posedge sda or posedge rst)
            if (rst) edges <= 0;
            else begin edges <= edges + 1; $write(\"edge \"); end
    endmodule";
    let mut rtl = start(&design().source("m.v", text));
    rtl.take_display();
    for hold in [false, true, false] {
        set(&mut rtl, "hold", hold.into());
        let pins = rtl.step(false, false, 2);
        assert_eq!((pins.scl_pulled(), pins.sda_pulled()), (hold, hold));
    }
    rtl.step(true, false, 2);
    assert_eq!(
        (get(&rtl, "edges"), rtl.take_display()),
        (1, "edge ".into())
    );
}
