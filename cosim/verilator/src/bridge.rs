//! The one bridge to C++, and the loading of a library that implements its device.
#![allow(unsafe_code, reason = "this is the FFI boundary")]

use std::ffi::{CStr, CString};
use std::path::Path;
use std::pin::Pin;

use cxx::UniquePtr;

use crate::Error;

pub(crate) use ffi::Device;

#[cxx::bridge(namespace = "regtwin")]
mod ffi {
    // SAFETY: the signatures are checked against device.h at compile time. The calls that take a
    // port trust its index and bits, which `Simulator` checks.
    unsafe extern "C++" {
        include!("device.h");

        type Device;

        unsafe fn create(factory: usize, seed: u64, hz: u64, skip: bool) -> UniquePtr<Device>;

        fn step(self: Pin<&mut Device>, scl: bool, sda: bool, clocks: u64) -> u32;
        fn idle(self: Pin<&mut Device>, clocks: u64) -> u32;
        fn ticks(self: Pin<&mut Device>, count: u64) -> u32;
        fn reset(self: Pin<&mut Device>, clocks: u64) -> u32;
        fn set_tick(self: Pin<&mut Device>, level: bool);

        fn set_bits(self: Pin<&mut Device>, port: u32, lsb: u32, width: u32, value: u64);
        fn get_bits(self: &Device, port: u32, lsb: u32, width: u32) -> u64;
        fn count_pulses(self: Pin<&mut Device>, port: u32, width: u32);
        fn take_pulses(self: Pin<&mut Device>, port: u32, bit: u32) -> u32;
        fn any_pulses(self: &Device) -> bool;
        fn outputs_changed(self: Pin<&mut Device>) -> bool;

        fn clocks(self: &Device) -> u64;
        fn skipped_clocks(self: &Device) -> u64;

        fn sda_move_delay(self: &Device) -> u64;
        fn scl_release_delay(self: &Device) -> u64;

        fn halt_reason(self: &Device) -> *const c_char;
        fn take_display(self: Pin<&mut Device>) -> *const c_char;

        unsafe fn start_trace(self: Pin<&mut Device>, path: *const c_char) -> bool;
        fn stop_trace(self: Pin<&mut Device>);
        unsafe fn write_coverage(self: Pin<&mut Device>, path: *const c_char);
    }
}

// SAFETY: a device owns its Verilator context, and makes it the thread's on every call.
unsafe impl Send for Device {}

/// The address of a loaded library's `regtwin_create`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factory(usize);

impl Factory {
    /// Loads a library that this crate built.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let failed = |error| Error::System(format!("cannot load {}: {error}", path.display()));
        // SAFETY: the library's initialisers are those of Verilator's runtime.
        let library = unsafe { libloading::Library::new(path) }.map_err(failed)?;
        // SAFETY: only the symbol's address is taken.
        let address = *unsafe { library.get::<*const ()>(b"regtwin_create\0") }.map_err(failed)?;
        // Verilator's thread-local destructors may run at any later time, so it stays loaded.
        std::mem::forget(library);
        Ok(Self(address as usize))
    }

    pub fn create(self, seed: u64, clock_hz: u64, skip_rest: bool) -> Option<UniquePtr<Device>> {
        // SAFETY: `load` took the address from a library that is never unloaded, and whose
        // cache key covers device.h.
        let device = unsafe { ffi::create(self.0, seed, clock_hz, skip_rest) };
        (!device.is_null()).then_some(device)
    }
}

impl Device {
    pub(crate) fn halt_text(&self) -> String {
        // SAFETY: the device returns a C string that lives until its next mutable call.
        let text = unsafe { CStr::from_ptr(self.halt_reason()) };
        text.to_string_lossy().into_owned()
    }

    pub(crate) fn display_text(self: Pin<&mut Self>) -> String {
        // SAFETY: the device returns a C string that lives until its next mutable call.
        let text = unsafe { CStr::from_ptr(self.take_display()) };
        text.to_string_lossy().into_owned()
    }

    pub(crate) fn trace_to(self: Pin<&mut Self>, path: &Path) -> bool {
        // SAFETY: the string outlives the call, and the device keeps no pointer to it.
        unsafe { self.start_trace(c_path(path).as_ptr()) }
    }

    pub(crate) fn coverage_to(self: Pin<&mut Self>, path: &Path) {
        // SAFETY: the string outlives the call, and the device keeps no pointer to it.
        unsafe { self.write_coverage(c_path(path).as_ptr()) }
    }
}

fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_encoded_bytes()).unwrap_or_default()
}
