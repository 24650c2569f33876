//! Runs one workload of `tests/bench/run`, and prints its figure.

use std::process::ExitCode;

use regtwin_bench::{accessors, jumps, lockstep, month, updates};

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    let count = |text: &str| text.parse().expect("a whole number");
    match arguments[..] {
        ["transaction", workload, rounds, ref batch @ ..] => {
            let batch = batch.first().map(|batch| count(batch));
            println!(
                "{}",
                accessors::cost(workload, count(rounds), batch, accessors::seconds)
            );
        }
        ["random", rtl, skip, transactions] => {
            let rtl = lockstep::design(rtl, skip == "skip");
            println!("{}", lockstep::random(rtl, count(transactions), None));
        }
        ["record", rtl, file, transactions] => {
            let rtl = lockstep::design(rtl, false).define("STIMULUS", format!("{file:?}"));
            lockstep::random(rtl, count(transactions), Some(file.into()));
        }
        ["pairs", rtl, clock_hz, pairs] => {
            let rtl = lockstep::design(rtl, true).clock_hz(count(clock_hz));
            println!("{}", lockstep::pairs(rtl, count(pairs)));
        }
        ["cases"] => jumps::CASES.iter().for_each(|c| println!("{}", c.name)),
        ["jump", case] => println!("{}", jumps::CASES[count(case) as usize].jump()),
        ["step", case] => println!("{}", jumps::CASES[count(case) as usize].step()),
        ["days", days] => month::run(count(days)),
        ["same-updates"] => updates::compare(),
        _ => {
            eprintln!("error: no such workload; use tests/bench/run");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
