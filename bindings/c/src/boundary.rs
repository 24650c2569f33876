//! What every exported function goes through: checks of pointers, errors and panics.
//!
//! The argument types here have the layout of C pointers. Rust code cannot make one, so each comes
//! from a C caller, who is bound by the header: it is null, or valid for the whole call.

use std::cell::{Cell, Ref, RefCell};
use std::ffi::{CStr, CString, c_char, c_int};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};
use std::rc::Rc;

use regtwin_board::{Board, PlacedChip};

/// The longest transfer. A longer one is probably a negative count that was cast.
const MAX_BYTES: usize = 16 << 20;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// `enum regtwin_status`, without `REGTWIN_OK`.
#[derive(Clone, Copy)]
pub enum CStatus {
    AddressNack = 1,
    DataNack = 2,
    ArbitrationLost = 3,
    BusError = 4,
    StepFailed = 5,
    Argument = -1,
    Internal = -2,
}

/// Why a call failed.
pub struct CallError(pub CStatus, pub String);

pub type Result<T = ()> = std::result::Result<T, CallError>;

/// Whatever the twin refuses is the fault of an argument.
impl<E: Display> From<E> for CallError {
    fn from(why: E) -> Self {
        Self(CStatus::Argument, why.to_string())
    }
}

/// Text for C. A zero from a map or scenario would cut it short.
pub fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Runs the body of an exported function, and keeps the text of its error or panic.
pub fn guard<T>(body: impl FnOnce() -> Result<T>) -> std::result::Result<T, CStatus> {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        Err(CallError(
            CStatus::Internal,
            format!("a bug in regtwin: {text}"),
        ))
    });
    outcome.map_err(|CallError(status, why)| {
        // The thread's storage is gone if the call comes from an exit handler.
        _ = LAST_ERROR.try_with(|last| last.replace(c_text(&why)));
        status
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_last_error() -> *const c_char {
    let text = LAST_ERROR.try_with(|last| last.borrow().as_ptr());
    text.unwrap_or(c"".as_ptr())
}

/// What a board and the handles of its chips share.
#[derive(Default)]
struct Common {
    board: RefCell<Board>,
    /// A panic may have left it half changed, and it must not go on as if it were right.
    broken: Cell<bool>,
}

/// What a `regtwin_t` stands for.
pub enum HandleKind {
    /// A chip alone on its bus.
    Twin(PlacedChip),
    /// A board, and the handles of its chips.
    Board(Vec<Handle>),
    /// A chip that belongs to a board.
    Member(PlacedChip),
}

/// What a `regtwin_t` is.
pub struct Instance {
    common: Rc<Common>,
    pub kind: HandleKind,
    /// The texts that the caller has pointers to.
    pub findings: CString,
    pub log: CString,
    pub states: Vec<CString>,
}

impl Instance {
    pub fn board(&self) -> Ref<'_, Board> {
        self.common.board.borrow()
    }

    /// The chip that calls mean.
    pub fn chip(&self) -> Result<&PlacedChip> {
        match &self.kind {
            HandleKind::Twin(chip) | HandleKind::Member(chip) => Ok(chip),
            HandleKind::Board(_) => {
                Err("this call needs one of the board's chips, not the board".into())
            }
        }
    }
}

/// A `regtwin_t *`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Handle(Option<NonNull<Instance>>);

impl Handle {
    /// A new board, as what `fill` makes of it; or null.
    pub fn new(fill: impl FnOnce(&mut Board) -> Result<HandleKind>) -> Self {
        let made = guard(|| {
            let common = Rc::new(Common::default());
            let kind = fill(&mut common.board.borrow_mut())?;
            Ok(Self::of(common, kind))
        });
        made.unwrap_or(Self(None))
    }

    /// The chip that `add` puts on this board, or null.
    pub fn add(&self, add: impl FnOnce(&mut Board) -> Result<PlacedChip>) -> Self {
        let add = |instance: &mut Instance| {
            let HandleKind::Board(members) = &mut instance.kind else {
                return Err("a chip can be added only to what regtwin_new_board gives".into());
            };
            let chip = add(&mut instance.common.board.borrow_mut())?;
            let member = Self::of(instance.common.clone(), HandleKind::Member(chip));
            members.push(member);
            Ok(member)
        };
        guard(|| self.with(add)).unwrap_or(Self(None))
    }

    fn of(common: Rc<Common>, kind: HandleKind) -> Self {
        let instance = Box::new(Instance {
            common,
            kind,
            findings: CString::default(),
            log: CString::default(),
            states: Vec::new(),
        });
        Self(Some(Box::leak(instance).into()))
    }

    pub fn free(self) {
        let Some(at) = self.0 else { return };
        // SAFETY: it comes from `of`, and only one thread uses it at a time.
        let members = match &unsafe { at.as_ref() }.kind {
            HandleKind::Member(_) => return,
            HandleKind::Board(members) => members.clone(),
            HandleKind::Twin(_) => Vec::new(),
        };
        _ = guard(|| {
            for at in members.iter().filter_map(|member| member.0).chain([at]) {
                // SAFETY: each comes from `of`. The caller gives up a board with its members.
                drop(unsafe { Box::from_raw(at.as_ptr()) });
            }
            Ok(())
        });
    }

    fn with<T>(&self, body: impl FnOnce(&mut Instance) -> Result<T>) -> Result<T> {
        // SAFETY: it comes from `of`, and only one thread uses its board at a time.
        let instance = unsafe { self.0.ok_or("the twin is null")?.as_mut() };
        if instance.common.broken.replace(true) {
            let why = "an earlier bug in regtwin has left this twin unusable";
            return Err(CallError(CStatus::Internal, why.into()));
        }
        let result = body(instance);
        instance.common.broken.set(false);
        result
    }

    /// The body of a function that returns a status.
    pub fn status(&self, body: impl FnOnce(&mut Instance) -> Result) -> c_int {
        guard(|| self.with(body)).map_or_else(|status| status as c_int, |()| 0)
    }

    /// The body of a function that returns text which the instance keeps.
    pub fn text(&self, body: impl FnOnce(&mut Instance) -> Result<&CString>) -> *const c_char {
        guard(|| self.with(|instance| Ok(body(instance)?.as_ptr()))).unwrap_or(ptr::null())
    }
}

/// A `const char *`.
#[repr(transparent)]
pub struct CText(*const c_char);

impl CText {
    /// `what` names the argument in an error.
    pub fn bytes(&self, what: &str) -> Result<&[u8]> {
        if self.0.is_null() {
            return Err(format!("the {what} is null").into());
        }
        // SAFETY: the caller's text ends in a zero.
        Ok(unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn get(&self, what: &str) -> Result<&str> {
        str::from_utf8(self.bytes(what)?).map_err(|_| format!("the {what} is not UTF-8").into())
    }
}

/// A pointer to a result.
#[repr(transparent)]
pub struct Out<T>(Option<NonNull<T>>);

impl<T> Out<T> {
    /// Stores what `find` gives. If there is nowhere to store it, `find` does not run.
    pub fn fill(&self, find: impl FnOnce() -> Result<T>) -> Result {
        let place = self.0.ok_or("the pointer for the result is null")?;
        let value = find()?;
        // SAFETY: the caller has room for a T there.
        unsafe { place.write_unaligned(value) };
        Ok(())
    }
}

/// A `uint8_t *` that comes with a count. It is only ever copied from or to, since the caller's
/// buffers may overlap or be uninitialised.
#[repr(transparent)]
pub struct Buffer(*mut u8);

impl Buffer {
    /// Zeros of the buffer's length.
    pub fn blank(&self, count: usize) -> Result<Vec<u8>> {
        match count {
            1.. if self.0.is_null() => Err(format!("the buffer of {count} bytes is null").into()),
            ..=MAX_BYTES => Ok(vec![0; count]),
            _ => Err(format!("{count} bytes are more than a transfer's 16 MiB").into()),
        }
    }

    /// A copy of the buffer.
    ///
    /// # Safety
    /// `count` must be the one that the caller gave with it.
    pub unsafe fn load(&self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = self.blank(count)?;
        // SAFETY: it holds that many bytes, and is null only if they are none.
        unsafe { ptr::copy_nonoverlapping(self.0, bytes.as_mut_ptr(), count) };
        Ok(bytes)
    }

    /// # Safety
    /// `bytes` must come from [`Buffer::blank`], with the count that the caller gave.
    pub unsafe fn store(&self, bytes: &[u8]) {
        // SAFETY: it has room for that many bytes, and is null only if they are none.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), self.0, bytes.len()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        LAST_ERROR.with_borrow(|text| text.to_string_lossy().into_owned())
    }

    #[test]
    fn a_panic_becomes_an_error_and_retires_only_its_board() {
        let make = || Handle::new(|_| Ok(HandleKind::Board(Vec::new())));
        let (twin, other) = (make(), make());
        assert_eq!(twin.status(|_| Err("refused".into())), -1);
        assert_eq!(twin.status(|_| Ok(())), 0);

        let chip = twin.add(|board| Ok(board.add_map(regtwin_map::load("ds1307")?.map, None)?));
        assert_eq!(chip.status(|_| panic!("seeded")), -2);
        assert_eq!(last_error(), "a bug in regtwin: seeded");
        assert_eq!(twin.status(|_| Ok(())), -2);
        assert!(twin.text(|instance| Ok(&instance.log)).is_null());
        assert_eq!(other.status(|_| Ok(())), 0);

        assert!(other.text(|_| panic!("with a {}", '\0')).is_null());
        assert_eq!(last_error(), "a bug in regtwin: with a \\0");
        assert!(Handle::new(|_| panic!("while making")).0.is_none());
        twin.free();
        other.free();
    }
}
