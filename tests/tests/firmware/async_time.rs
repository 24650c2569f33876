//! Timeouts fire neither early nor never, on each executor that the manual names.

use std::cell::Cell;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::time::Duration;

use embassy_futures::select::{Either, select};
use embassy_futures::yield_now;
use embedded_hal_async::{delay::DelayNs, i2c::I2c};
use futures::channel::oneshot;
use futures::{executor::LocalPool, future::join_all, task::LocalSpawnExt};
use regtwin::model::{Clock, block_on};
use regtwin::units::Milliamps;

use crate::charger::{AsyncDriver, Twin, fields::*};

type Task = Pin<Box<dyn Future<Output = ()>>>;

/// Runs the tasks of `test` to their end on each executor, then its check.
fn everywhere<Check: FnOnce()>(test: impl Fn() -> (Vec<Task>, Check)) {
    let own: fn(Vec<Task>) = |tasks| drop(block_on(join_all(tasks)));
    let pool: fn(Vec<Task>) = |tasks| {
        let mut pool = LocalPool::new();
        for task in tasks {
            pool.spawner().spawn_local(task).unwrap();
        }
        pool.run();
    };
    let tokio: fn(Vec<Task>) = |tasks| {
        let runtime = tokio::runtime::Builder::new_current_thread().build();
        tokio::task::LocalSet::new().block_on(&runtime.unwrap(), async {
            let handles = tasks.into_iter().map(tokio::task::spawn_local);
            for result in join_all(handles).await {
                result.unwrap();
            }
        });
    };
    for (name, run) in [("block_on", own), ("LocalPool", pool), ("tokio", tokio)] {
        println!("on {name}");
        let (tasks, check) = test();
        run(tasks);
        check();
    }
}

fn alone<F: Future<Output = ()> + 'static>(test: impl Fn() -> F) {
    everywhere(|| (vec![Box::pin(test())], || ()));
}

#[test]
fn a_polling_loop_times_out_whether_or_not_traffic_takes_time() {
    for hertz in [0, 400_000] {
        alone(|| async move {
            let twin = Twin::new();
            twin.bus().set_frequency(hertz);
            let (mut driver, mut clock) = (AsyncDriver::new(twin.bus()), twin.clock());
            let poll = async { while !driver.get(PG_STAT).await.unwrap() {} };
            assert!(select(poll, clock.delay_ms(10)).await.is_second());
            assert_eq!(clock.now(), Duration::from_millis(10));
        });
    }
}

#[test]
fn long_traffic_that_fits_its_timeout_is_not_cut_short() {
    // 2,000 reads of four bytes take 180 ms at 400 kHz.
    for (hertz, millis) in [(0, 0), (400_000, 180)] {
        alone(|| async move {
            let twin = Twin::new();
            twin.bus().set_frequency(hertz);
            let (mut driver, mut clock) = (AsyncDriver::new(twin.bus()), twin.clock());
            let work = async {
                for _ in 0..2_000 {
                    driver.get(ICC).await.unwrap();
                }
            };
            assert!(select(clock.delay_ms(181), work).await.is_second());
            assert_eq!(clock.now(), Duration::from_millis(millis));
        });
    }
}

#[test]
fn a_timeout_cancels_a_transaction_that_is_longer() {
    alone(|| async {
        let twin = Twin::new();
        let (mut bus, mut clock) = (twin.bus(), twin.clock());
        bus.set_frequency(100_000);
        let write = bus.write(0x07, &[0x02, 0x1F]);
        assert!(select(write, clock.delay_us(200)).await.is_second());
        assert_eq!(twin.get(ICC), Milliamps(128));
    });
}

#[test]
fn two_tasks_can_lose_an_update_as_on_a_real_bus() {
    for hertz in [0, 400_000] {
        everywhere(|| {
            let twin = Twin::new();
            twin.bus().set_frequency(hertz);
            let (mut a, mut b) = (AsyncDriver::new(twin.bus()), AsyncDriver::new(twin.bus()));
            let tasks: Vec<Task> = vec![
                Box::pin(async move { a.set(ICC, Milliamps(256)).await.unwrap() }),
                Box::pin(async move { b.kick_watchdog().await.unwrap() }),
            ];
            (tasks, move || assert_eq!(twin.get(ICC), Milliamps(128)))
        });
    }
}

#[test]
fn a_message_that_passes_through_100_tasks_beats_a_timeout() {
    everywhere(|| {
        let (mut waiter, came_at) = (Clock::new(), Rc::new(Cell::new(None)));
        let (mut sender, result) = (waiter.clone(), came_at.clone());
        let (mut next, last) = oneshot::channel();
        let mut tasks: Vec<Task> = vec![Box::pin(async move {
            if let Either::First(_) = select(last, waiter.delay_ms(10)).await {
                came_at.set(Some(waiter.now()));
            }
        })];
        for _ in 0..100 {
            let (earlier, inbox) = oneshot::channel();
            let outbox = std::mem::replace(&mut next, earlier);
            tasks.push(Box::pin(async {
                inbox.await.unwrap();
                _ = outbox.send(());
            }));
        }
        tasks.push(Box::pin(async move {
            sender.delay_ms(1).await;
            next.send(()).unwrap();
        }));
        let expected = Some(Duration::from_millis(1));
        (tasks, move || assert_eq!(result.get(), expected))
    });
}

#[test]
fn a_deadline_that_is_kept_but_not_polled_holds_nothing_up() {
    alone(|| async {
        let mut first = Clock::new();
        let mut second = first.clone();
        let mut deadline = pin!(first.delay_ms(10));
        select(second.delay_ms(1), &mut deadline).await;
        second.delay_ms(50).await;
        assert_eq!(second.now(), Duration::from_millis(51));
    });
}

#[test]
fn a_task_that_only_spins_times_out() {
    alone(|| async {
        let spin = async {
            loop {
                yield_now().await;
            }
        };
        assert!(select(spin, Clock::new().delay_ms(5)).await.is_second());
    });
}
