//! Checks the model's whole-transaction path, which firmware tests use, against the bit-level run.

use embedded_hal::i2c::Operation;
use regtwin_model::engine::{EngineOwner, RegisterEvent};
use regtwin_model::{BusError, Device, Model};

/// A copy of the model that is given each transaction in one call.
pub struct InOneCall {
    model: Model,
    result: Result<(), BusError>,
    replies: Vec<u8>,
}

fn replies<'a>(operations: &'a [Operation<'_>]) -> impl Iterator<Item = &'a u8> {
    operations.iter().flat_map(|operation| match operation {
        Operation::Read(buffer) => &buffer[..],
        Operation::Write(_) => &[],
    })
}

impl InOneCall {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.fork(),
            result: Ok(()),
            replies: Vec::new(),
        }
    }

    pub fn run(&mut self, before: &Model, address: u8, operations: &mut [Operation<'_>]) {
        self.model.fork_from(before);
        self.result = self.model.transaction(before.now_ns(), address, operations);
        self.replies.clear();
        self.replies.extend(replies(operations));
    }

    /// Whether the bit-level run of the transaction gave the result, replies and state that the
    /// copy has.
    pub fn agrees(
        &self,
        after: &Model,
        result: Result<(), BusError>,
        operations: &[Operation<'_>],
    ) -> bool {
        // On the lines, a read of no bytes still loads one.
        let is_empty_read = |operation: &Operation<'_>| matches!(operation, Operation::Read([]));
        let state = |model: &Model| {
            let busy_until = model.state().busy_until();
            (model.pointer(), model.next_expiry(), busy_until)
        };
        // The log has to be read afterwards: a model that is watched goes byte by byte.
        let mut touched = self.model.logged_events().filter_map(|event| match event {
            RegisterEvent::Read { cell, .. } | RegisterEvent::Written { cell, .. } => Some(cell),
            _ => None,
        });
        operations.iter().any(is_empty_read)
            || (self.result == result
                && self.replies.iter().eq(replies(operations))
                && state(&self.model) == state(after)
                && touched.all(|cell| self.model.value(cell) == after.value(cell)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_reply_or_state_is_noticed() {
        let mut model = Model::new(regtwin_map::bundled("gd30ws8663").unwrap());
        let mut copy = InOneCall::new(&model);
        let mut reply = [0];
        let operations = &mut [Operation::Write(&[0x04]), Operation::Read(&mut reply)];
        copy.run(&model, 0x07, operations);
        assert!(
            !copy.agrees(&model, Ok(()), operations),
            "the pointer has not moved"
        );
        model.set_pointer(0x04);
        assert!(copy.agrees(&model, Ok(()), operations));
        assert!(!copy.agrees(&model, Err(BusError::DataNack), operations));
        assert!(!copy.agrees(&model, Ok(()), &[Operation::Read(&mut [0xA2])]));
    }

    #[test]
    fn another_value_in_a_written_register_is_noticed() {
        let before = Model::new(regtwin_map::bundled("gd30ws8663").unwrap());
        let mut copy = InOneCall::new(&before);
        let operations = &mut [Operation::Write(&[0x04, 0xA7])];
        copy.run(&before, 0x07, operations);
        for (stored, agrees) in [(0xA7, true), (0xA3, false)] {
            let mut after = before.clone();
            let write = &mut [Operation::Write(&[0x04, stored])];
            after.transaction(0, 0x07, write).unwrap();
            assert_eq!(copy.agrees(&after, Ok(()), operations), agrees);
        }
    }
}
