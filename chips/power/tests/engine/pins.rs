//! Pins through embedded-hal.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use embedded_hal::digital::{InputPin, OutputPin, StatefulOutputPin};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use pretty_assertions::assert_eq;
use regtwin_power::prelude::*;

use crate::toy::{OFF, ON, toy};

/// What `first` gives, unless `second` ends before it.
fn race<T>(first: impl Future<Output = T>, second: impl Future) -> Option<T> {
    let (mut first, mut second) = (pin!(first), pin!(second));
    block_on(poll_fn(|context| match first.as_mut().poll(context) {
        Poll::Ready(value) => Poll::Ready(Some(value)),
        Poll::Pending => second.as_mut().poll(context).map(|_| None),
    }))
}

#[test]
fn the_host_drives_inputs_and_reads_outputs() {
    let bench = toy("vin 5V");
    let [mut chg, mut en, mut int] = ["CHG", "en", "int"].map(|name| bench.pin(name).unwrap());
    assert_eq!(chg.is_low(), Ok(true));
    en.toggle().unwrap();
    assert_eq!((chg.is_high(), en.is_set_low()), (Ok(true), Ok(true)));
    assert_eq!(chg.set_low(), Err(PinError::NotAnInput));
    assert_eq!(bench.probe("int"), Ok(Value::Word("hiz")));
    int.set_low().unwrap();
    assert_eq!(int.is_low(), Ok(true));
}

#[test]
fn waiting_moves_the_clock_to_the_edge() {
    let bench = toy("load 2A");
    let mut fault = bench.pin("fault").unwrap();
    let now = || bench.clock().now();
    block_on(async {
        fault.wait_for_high().await.unwrap();
        assert_eq!(now(), Duration::ZERO);
        fault.wait_for_low().await.unwrap();
        assert_eq!(now(), ON);
        for period in 1..20 {
            fault.wait_for_falling_edge().await.unwrap();
            assert_eq!(now(), ON + (ON + OFF) * period);
        }
        fault.wait_for_rising_edge().await.unwrap();
        fault.wait_for_any_edge().await.unwrap();
        assert_eq!(now(), ON + (ON + OFF) * 20);
    });
}

#[test]
fn a_pin_that_cannot_change_gives_an_error_or_loses_to_a_timeout() {
    for settings in ["", "load 2A"] {
        let bench = toy(settings);
        let (mut chg, mut delay) = (bench.pin("chg").unwrap(), bench.clock().clone());
        assert_eq!(race(chg.wait_for_low(), delay.delay_ms(5000)), None);
        assert_eq!(bench.clock().now(), Duration::from_secs(5));
        assert_eq!(block_on(chg.wait_for_low()), Err(PinError::NeverCame));
    }
}

#[test]
fn a_wait_sees_what_another_task_does_even_for_an_instant() {
    let bench = toy("");
    let (mut chg, mut delay) = (bench.pin("chg").unwrap(), bench.clock().clone());
    let other = async {
        delay.delay_ms(70).await;
        bench.plug(Volts(5.0)).unwrap();
        bench.unplug().unwrap();
        delay.delay_ms(1000).await;
    };
    assert_eq!(race(chg.wait_for_low(), other), Some(Ok(())));
    assert_eq!(bench.clock().now(), Duration::from_millis(70));
}
