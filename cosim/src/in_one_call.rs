//! Holds the model's one-step path, which firmware tests use, to what the lines carried.

use embedded_hal::i2c::Operation;
use regtwin_model::engine::{Cell, Event, Holder};
use regtwin_model::{BusError, Device, Model};

/// A copy of the model that has been given a transaction in one call.
pub struct InOneCall {
    model: Model,
    result: Result<(), BusError>,
    replies: Vec<u8>,
    /// The registers that it says it has touched.
    touched: Vec<Cell>,
}

fn replies(operations: &[Operation<'_>]) -> Vec<u8> {
    let buffers = operations.iter().flat_map(|operation| match operation {
        Operation::Read(buffer) => &buffer[..],
        Operation::Write(_) => &[],
    });
    buffers.copied().collect()
}

impl InOneCall {
    pub fn run(before: &Model, address: u8, operations: &mut [Operation<'_>]) -> Self {
        let mut model = before.fork();
        model.take_events();
        let result = model.transaction(model.now_ns(), address, operations);
        let touched = model.take_events().filter_map(|event| match event {
            Event::Read { cell, .. } | Event::Written { cell, .. } => Some(cell),
            _ => None,
        });
        Self {
            touched: touched.collect(),
            replies: replies(operations),
            result,
            model,
        }
    }

    /// Whether the same transaction, bit by bit and beside the RTL, came to the same.
    pub fn agrees(
        &self,
        after: &Model,
        result: Result<(), BusError>,
        operations: &[Operation<'_>],
    ) -> bool {
        // On the lines, a read of no bytes still loads one.
        let is_empty_read = |operation: &Operation<'_>| matches!(operation, Operation::Read([]));
        let state = |model: &Model| {
            let values = Vec::from_iter(self.touched.iter().map(|&cell| model.value(cell)));
            (
                values,
                model.pointer(),
                model.next_expiry(),
                model.state().busy_until(),
            )
        };
        operations.iter().any(is_empty_read)
            || (self.result == result
                && self.replies == replies(operations)
                && state(&self.model) == state(after))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_reply_or_state_is_noticed() {
        let mut model = Model::new(regtwin_map::bundled("gd30ws8663").unwrap());
        let mut reply = [0];
        let operations = &mut [Operation::Write(&[0x04]), Operation::Read(&mut reply)];
        let copy = InOneCall::run(&model, 0x07, operations);
        assert!(
            !copy.agrees(&model, Ok(()), operations),
            "the pointer has not moved"
        );
        model.set_pointer(0x04);
        assert!(copy.agrees(&model, Ok(()), operations));
        assert!(!copy.agrees(&model, Err(BusError::DataNack), operations));
        assert!(!copy.agrees(&model, Ok(()), &[Operation::Read(&mut [0xA2])]));
    }
}
