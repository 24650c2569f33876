//! `/dev/i2c-N`.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::RealBus;
use device::Device;

/// How long an interrupt may have to wait.
const NAP: Duration = Duration::from_millis(50);

/// An I2C bus of Linux.
pub struct LinuxBus {
    device: Device,
    path: String,
    opened: Instant,
    speed: u32,
    interrupted: Arc<AtomicBool>,
}

impl LinuxBus {
    /// The device of a bus.
    pub fn path(number: u32) -> String {
        format!("/dev/i2c-{number}")
    }

    /// Opens a bus, and sends nothing.
    pub fn open(number: u32) -> Result<Self, String> {
        let path = Self::path(number);
        let device = Device::open(&path).map_err(|error| {
            let advice = match error.kind() {
                io::ErrorKind::NotFound => {
                    "; `modprobe i2c-dev`, and `i2cdetect -l` lists the buses"
                }
                io::ErrorKind::PermissionDenied => "; join the group that owns it, often `i2c`",
                _ => "",
            };
            format!("cannot open {path}: {error}{advice}")
        })?;
        Ok(Self {
            device,
            path,
            opened: Instant::now(),
            speed: 1,
            interrupted: Arc::default(),
        })
    }

    /// For a twin whose time runs this many times as fast as the wall clock.
    pub fn with_speed(self, speed: u32) -> Self {
        Self { speed, ..self }
    }

    /// Makes Ctrl-C, Ctrl-Z and the like fail the next `sleep` instead of ending or stopping the
    /// process, so that the caller can put the chip back.
    pub fn catch_interrupts(&mut self) -> io::Result<()> {
        use signal_hook::consts::signal::*;
        #[cfg(unix)]
        let signals = [
            SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGALRM, SIGUSR1, SIGUSR2,
        ];
        #[cfg(not(unix))]
        let signals = [SIGINT, SIGTERM];
        for signal in signals {
            signal_hook::flag::register(signal, self.interrupted.clone())?;
        }
        Ok(())
    }
}

impl RealBus for LinuxBus {
    fn transact(
        &mut self,
        address: u8,
        write: Option<&[u8]>,
        reads: usize,
    ) -> Result<Option<Vec<u8>>, String> {
        /// `EIO`, `ENXIO` and `EREMOTEIO`: drivers differ in which they give for a NACK.
        const NACKS: [i32; 3] = [5, 6, 121];
        let (mut read, path) = (vec![0; reads], &self.path);
        match self.device.transfer(address, write, &mut read) {
            Ok(()) => Ok(Some(read)),
            Err(error) if error.raw_os_error().is_some_and(|n| NACKS.contains(&n)) => Ok(None),
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => Err(format!(
                "{path}: 0x{address:02X} is busy; if a kernel driver uses it, unbind that first"
            )),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Err(format!(
                "{path}: its controller cannot make this I2C transfer ({error})"
            )),
            Err(error) => Err(format!("{path}: {error}")),
        }
    }

    fn sleep(&mut self, time: Duration) -> Result<(), String> {
        let (began, time) = (Instant::now(), time / self.speed);
        while !self.interrupted.swap(false, Ordering::Relaxed) {
            match time.checked_sub(began.elapsed()) {
                Some(left) => std::thread::sleep(left.min(NAP)),
                None => return Ok(()),
            }
        }
        Err("interrupted".into())
    }

    fn now(&self) -> Duration {
        self.opened.elapsed().saturating_mul(self.speed)
    }
}

#[cfg(target_os = "linux")]
mod device {
    use std::io;

    use i2cdev::core::{I2CMessage, I2CTransfer};
    use i2cdev::linux::{LinuxI2CDevice, LinuxI2CMessage};

    pub struct Device(LinuxI2CDevice);

    impl Device {
        pub fn open(path: &str) -> io::Result<Self> {
            Ok(Self(LinuxI2CDevice::new(path, 0)?))
        }

        pub fn transfer(
            &mut self,
            address: u8,
            write: Option<&[u8]>,
            read: &mut [u8],
        ) -> io::Result<()> {
            // i2c-dev takes no more, and the length of a message has only 16 bits.
            if write.map_or(0, <[u8]>::len).max(read.len()) > 8192 {
                return Err(io::Error::other("a transfer is longer than 8,192 bytes"));
            }
            // The kernel refuses this if one of its drivers owns the address.
            self.0.set_slave_address(address.into())?;
            let mut messages = Vec::from_iter(write.map(LinuxI2CMessage::write));
            if !read.is_empty() {
                messages.push(LinuxI2CMessage::read(read));
            }
            match self.0.transfer(&mut messages)? as usize == messages.len() {
                true => Ok(()),
                false => Err(io::Error::other("the transfer was cut short")),
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod device {
    use std::io;

    pub enum Device {}

    impl Device {
        pub fn open(_: &str) -> io::Result<Self> {
            Err(io::Error::other("this needs Linux"))
        }

        pub fn transfer(&mut self, _: u8, _: Option<&[u8]>, _: &mut [u8]) -> io::Result<()> {
            match *self {}
        }
    }
}
