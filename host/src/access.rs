//! What the compiler lets you do with a [`Field`](crate::Field).

mod sealed {
    pub trait Sealed {}
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $($ability:ident)*;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name {}
        impl sealed::Sealed for $name {}
        $(impl $ability for $name {})*
    )*};
}

kinds! {
    /// `rw`.
    ReadWrite: Readable Writable;
    /// `hw_clear`.
    HardwareClear: Readable Writable;
    /// `wo`.
    WriteOnly: Writable;
    /// `pulse`.
    Pulse: Writable;
    /// `ro`, `latched` and `rc`.
    ReadOnly: Readable Driven;
    /// `w1c` and `w0c`.
    Clearable: Readable Driven;
    /// `const`.
    Constant: Readable;
}

/// The host can read it.
#[diagnostic::on_unimplemented(message = "a `{Self}` field cannot be read")]
pub trait Readable: sealed::Sealed {}

/// The host can give it a value.
#[diagnostic::on_unimplemented(message = "a `{Self}` field cannot be written")]
pub trait Writable: sealed::Sealed {}

/// Hardware gives it its value.
#[diagnostic::on_unimplemented(message = "hardware does not drive a `{Self}` field")]
pub trait Driven: sealed::Sealed {}
