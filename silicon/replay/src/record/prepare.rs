//! The steps that bring the scenario's model to a state that silicon showed.

use std::io;
use std::sync::Arc;

use regtwin_map::{Access, FieldId};
use regtwin_model::engine::RegisterCell;
use regtwin_model::tables::Check;
use regtwin_scenario::{PlacedWord, ScenarioStep, shift_of};

use super::{ADDED, ScenarioRecorder, is_plain, volatile_bits};

impl ScenarioRecorder<'_> {
    /// Gives fields these codes.
    pub(super) fn require(&mut self, codes: &[(FieldId, u64)]) -> io::Result<()> {
        for &(id, code) in codes {
            let field = self.map.field(id);
            self.prepare(id.into(), code << field.lsb, field.mask())?;
        }
        Ok(())
    }

    /// The data of a write, with the check bytes that the chip wants.
    fn with_checks(&self, pointer: u16, data: &[u8]) -> Vec<u8> {
        let check = self.map.check;
        let crc = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(check.initial(), |crc, &b| check.add(crc, b))
        };
        match check {
            Check::None => data.to_vec(),
            Check::Pec => {
                let header = vec![self.model.address() << 1];
                [
                    data,
                    &[crc(&[header, self.bytes_of(pointer, data)].concat())],
                ]
                .concat()
            }
            Check::Crc { every, .. } => (data.chunks(every.into()))
                .flat_map(|chunk| [chunk, &[crc(chunk)]].concat())
                .collect(),
        }
    }

    /// Gives a register what silicon showed, in the bits of `mask`.
    pub(super) fn prepare(&mut self, cell: RegisterCell, value: u64, mask: u64) -> io::Result<()> {
        let (index, element) = (cell.register, cell.element);
        let map = Arc::clone(&self.map);
        let register = &map.registers[index];
        let address = register.address_of(element);
        let stored = self.model.value(cell);
        let trusted = mask & !volatile_bits(register);
        let wanted = (stored & !trusted) | (value & trusted);

        let readable_setting = |access| matches!(access, Access::ReadWrite | Access::HardwareClear);
        let cleared_by = |access| register.mask(|a| a == access) & stored & !wanted;
        let must_set = register.mask(|a| a == Access::HardwareClear) & wanted & !stored;
        let (by_one, by_zero) = (
            cleared_by(Access::WriteOneClear),
            cleared_by(Access::WriteZeroClear),
        );
        if (wanted ^ stored) & register.mask(|a| a == Access::ReadWrite)
            | must_set
            | by_one
            | by_zero
            != 0
        {
            let value = wanted & register.mask(readable_setting)
                | stored & register.mask(|a| matches!(a, Access::WriteOnly | Access::Reserved))
                | register.mask(|a| a == Access::WriteZeroClear) & !by_zero
                | by_one;
            let bytes = (0..register.bytes()).map(|at| (value >> shift_of(register, at)) as u8);
            let data = self.with_checks(address, &bytes.collect::<Vec<_>>());
            if !self.would_nack(address, &data) {
                self.put(address, data, false, Some(ADDED))?;
            }
        }

        for (position, field) in register.fields.iter().enumerate() {
            let id = FieldId {
                register: index,
                field: position,
                element,
            };
            let (has, wants) = (self.model.get(id), field.extract(wanted));
            match field.access {
                _ if !map.has_input(id) || has == wants => {}
                Access::ReadOnly => self.drive(id, wants)?,
                Access::HardwareClear => self.drive(id, has & !wants)?,
                _ if wants & !has == 0 => {}
                Access::Latched => {
                    self.drive(id, wants)?;
                    self.drive(id, 0)?;
                }
                _ => self.drive(id, wants & !has)?,
            }
        }
        Ok(())
    }

    fn drive(&mut self, id: FieldId, code: u64) -> io::Result<()> {
        let (register, field) = (&self.map.registers[id.register], self.map.field(id));
        let name = match register.is_array() {
            _ if is_plain(&field.name) && is_plain(&register.name) => self.map.field_label(id),
            true => format!("{}[{}]", field.ident, id.element),
            false => field.ident.clone(),
        };
        let value = match code {
            0..=9 if field.number(code) == code.into() => code.to_string(),
            _ => format!("0x{code:02X}"),
        };
        self.step(
            ScenarioStep::Drive {
                field: PlacedWord::new(name),
                value: PlacedWord::new(value),
            },
            None,
        )?;
        self.model.drive(id, code);
        Ok(())
    }
}
