//! Twins on other threads, on the clocks of async runtimes, and under embedded-hal 0.2.

use std::time::Duration;

use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::mutex::Mutex;
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use embedded_hal_async::i2c::I2c;
use gd30ws8663::fields::ICC;
use regtwin::model::{Bus, block_on};
use regtwin::units::Milliamps;

use crate::behaviour::converts;
use crate::logger;

const SECOND: Duration = Duration::from_secs(1);

/// Sets ICC to 256 mA, which the watchdog undoes after 160 s on a supply.
async fn configure(twin: &gd30ws8663::Twin) {
    twin.set("vin", "5V").unwrap();
    twin.bus().write(0x07, &[0x02, 0x1F]).await.unwrap();
}

fn paused_tokio() -> tokio::runtime::Runtime {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder.enable_time().start_paused(true).build().unwrap()
}

#[test]
fn chargers_and_their_pins_go_to_other_threads() {
    let twin = gd30ws8663::Twin::new();
    let other = regtwin_chargers::twin::Ws4508s::new(&twin.clock());
    let (moved, mut pin) = (twin.clone(), other.chgb());
    let firmware = std::thread::spawn(move || {
        block_on(configure(&moved));
        other.set("vin", "5V").unwrap();
        block_on(pin.wait_for_low())
    });
    firmware.join().unwrap().unwrap();
    assert_eq!(twin.get(ICC), Milliamps(256));
}

#[test]
fn transactions_of_two_threads_do_not_mix() {
    let twin = gd30ws8663::Twin::new();
    std::thread::scope(|scope| {
        for (register, value) in [(0x00, 0x9F), (0x02, 0x0F)] {
            let mut bus = twin.bus();
            scope.spawn(move || {
                for _ in 0..2000 {
                    let mut byte = [0];
                    block_on(bus.write_read(0x07, &[register], &mut byte)).unwrap();
                    assert_eq!(byte, [value]);
                }
            });
        }
    });
}

#[test]
fn a_bus_lives_in_a_static_embassy_mutex() {
    static BUS: Mutex<CriticalSectionRawMutex, Option<Bus>> = Mutex::new(None);
    let twin = gd30ws8663::Twin::new();
    block_on(async {
        *BUS.lock().await = Some(twin.bus());
        let mut bus = BUS.lock().await;
        bus.as_mut()
            .unwrap()
            .write(0x07, &[0x02, 0x1F])
            .await
            .unwrap();
    });
    assert_eq!(twin.get(ICC), Milliamps(256));
}

#[test]
fn sleeping_on_tokios_paused_clock_ages_a_twin() {
    paused_tokio().block_on(async {
        let (twin, start) = (gd30ws8663::Twin::new(), tokio::time::Instant::now());
        twin.clock()
            .follow(move || start.elapsed(), tokio::time::sleep);
        let moved = twin.clone();
        let firmware = tokio::spawn(async move {
            configure(&moved).await;
            tokio::time::sleep(100 * SECOND).await;
            moved.clock().delay_ms(59_000).await;
        });
        firmware.await.unwrap();
        assert_eq!((start.elapsed(), twin.expiries()), (159 * SECOND, 0));
        tokio::time::sleep(2 * SECOND).await;
        assert_eq!((twin.expiries(), twin.get(ICC)), (1, Milliamps(128)));
    });
}

#[test]
fn tasks_that_wait_for_a_pin_see_what_another_task_starts_later() {
    paused_tokio().block_on(async {
        let twin = logger::Twin::new().with(converts());
        let start = tokio::time::Instant::now();
        twin.clock()
            .follow(move || start.elapsed(), tokio::time::sleep);
        let waits = [twin.pin("ready"), twin.pin("ready")].map(|mut pin| {
            tokio::spawn(async move { pin.wait_for_low().await.map(|()| start.elapsed()) })
        });
        let early = tokio::time::timeout(SECOND, twin.pin("ready").wait_for_low()).await;
        assert!(early.is_err());
        twin.bus().write(0x48, &[0x00, 0x01]).await.unwrap();
        for wait in waits {
            assert_eq!(wait.await.unwrap(), Ok(Duration::from_millis(1030)));
        }
    });
}

#[test]
fn a_twin_follows_embassy_time() {
    use embassy_time::{Instant, MockDriver, Timer};

    let twin = logger::Twin::new().with(converts());
    twin.clock().follow(
        || Duration::from_micros(Instant::now().as_micros()),
        |time| Timer::after_nanos(time.as_nanos() as u64),
    );
    let firmware = async {
        Timer::after_secs(1).await;
        twin.bus().write(0x48, &[0x00, 0x01]).await.unwrap();
        twin.pin("ready").wait_for_low().await.unwrap();
    };
    let time = async {
        loop {
            MockDriver::get().advance(embassy_time::Duration::from_millis(1));
            embassy_futures::yield_now().await;
            embassy_futures::yield_now().await;
        }
    };
    embassy_futures::block_on(embassy_futures::select::select(firmware, time));
    assert_eq!(twin.clock().now(), Duration::from_millis(1030));
    assert_eq!(Instant::now().as_millis(), 1030);
}

#[test]
fn a_driver_for_embedded_hal_0_2_runs() {
    use embedded_hal_02::blocking::delay::DelayMs;
    use embedded_hal_02::blocking::i2c::{Write, WriteRead};
    use embedded_hal_02::digital::v2::InputPin;

    fn measure<E>(
        mut bus: impl Write<Error = E> + WriteRead<Error = E>,
        ready: impl InputPin,
        mut delay: impl DelayMs<u8>,
    ) -> Result<u8, E> {
        let mut byte = [0];
        bus.write(0x48, &[0x00, 0x01])?;
        while ready.is_high().unwrap_or(false) {
            delay.delay_ms(7);
        }
        bus.write_read(0x48, &[0x01], &mut byte).map(|()| byte[0])
    }

    let twin = logger::Twin::new().with(converts());
    assert_eq!(measure(twin.bus(), twin.pin("ready"), twin.clock()), Ok(25));
    assert_eq!(twin.clock().now(), Duration::from_millis(35));
}
