//! The map from which the deprecated aliases of generated names are made.

use crate::names::CodeName;
use crate::{Field, FieldValues, Map, Register};

#[doc(hidden)]
impl Map {
    /// A copy of the map with each [`CodeName::former`] as the current name, if that changes anything.
    pub fn with_former_names(&self) -> Option<Self> {
        if !self.has_former_names() {
            return None;
        }
        let revert = |name: &mut CodeName| name.current.clone_from(&name.former);
        let mut map = self.clone();
        for domain in &mut map.domains {
            revert(&mut domain.code_name);
        }
        for register in &mut map.registers {
            revert(&mut register.code_name);
            for field in &mut register.fields {
                revert(&mut field.code_name);
                field.code_ident.clone_from(&field.ident);
                if let FieldValues::Enum { variants, .. } = &mut field.value {
                    for variant in variants {
                        revert(&mut variant.code_name);
                    }
                }
            }
        }
        Some(map)
    }

    /// Most maps have none, and are then not copied.
    fn has_former_names(&self) -> bool {
        let differs = |name: &CodeName| name.alias().is_some();
        let in_field = |field: &Field| {
            let variants = match &field.value {
                FieldValues::Enum { variants, .. } => &variants[..],
                _ => &[],
            };
            differs(&field.code_name)
                || field.code_ident != field.ident
                || variants.iter().any(|variant| differs(&variant.code_name))
        };
        let in_register = |r: &Register| differs(&r.code_name) || r.fields.iter().any(in_field);
        self.domains.iter().any(|domain| differs(&domain.code_name))
            || self.registers.iter().any(in_register)
    }
}
