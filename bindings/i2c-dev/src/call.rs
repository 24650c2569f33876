//! What goes into a call on the device, and how it fails.

use std::ffi::c_int;

/// An errno value of this system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub c_int);

macro_rules! errno_values {
    ($($name:ident)*) => {
        #[allow(missing_docs, reason = "they are the C library's")]
        impl Errno {
            $(pub const $name: Self = Self(libc::$name);)*
        }
    };
}

errno_values!(EAFNOSUPPORT EAGAIN EBADF EBADMSG EFAULT EINVAL EIO ENOTTY ENXIO EOPNOTSUPP EPROTO);

/// The part of a call's input that has not been taken yet.
pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    pub(crate) fn take(&mut self, count: usize) -> Result<&'a [u8], Errno> {
        self.0.split_off(..count).ok_or(Errno::EFAULT)
    }

    pub(crate) fn byte(&mut self) -> Result<u8, Errno> {
        Ok(self.take(1)?[0])
    }

    pub(crate) fn word(&mut self) -> Result<u16, Errno> {
        Ok(u16::from_ne_bytes([self.byte()?, self.byte()?]))
    }
}
