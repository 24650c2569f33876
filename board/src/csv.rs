//! The recording as CSV.

use regtwin_power::Bench;

/// A header, then a row for each sample of the bench's recording. `soc_percent` is empty with no cell.
pub fn csv(bench: &Bench) -> String {
    let mut text =
        "time_s,vin_v,iin_a,vbat_v,ibat_a,vsys_v,isys_a,soc_percent,tj_c,state".to_owned();
    text.extend(bench.outputs().iter().flat_map(|output| [",", output]));
    text += ",qin_ah,qbat_ah,qsys_ah";
    let mut last = String::new();
    for sample in bench.samples() {
        let (at, r) = (sample.at, sample.reading);
        let soc = r.soc.map_or(String::new(), |soc| format!("{:.4}", soc.0));
        let mut row = format!("\n{}.{:09}", at.as_secs(), at.subsec_nanos());
        for (volts, amps) in [(r.vin, r.iin), (r.vbat, r.ibat), (r.vsys, r.isys)] {
            row += &format!(",{:.6},{:.9}", volts.0, amps.0);
        }
        row += &format!(",{soc},{:.2},{}", r.tj.0, sample.state);
        for output in 0..bench.outputs().len() {
            row += if sample.is_low(output) {
                ",low"
            } else {
                ",hiz"
            };
        }
        for charge in [sample.totals.qin, sample.totals.qbat, sample.totals.qsys] {
            row += &format!(",{:.12}", charge.0);
        }
        if row != last {
            text += &row;
            last = row;
        }
    }
    text + "\n"
}
