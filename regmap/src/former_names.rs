//! The map from which the deprecated aliases of generated names are made.

use crate::names::CodeName;
use crate::{Map, Value};

#[doc(hidden)]
impl Map {
    /// The same map with each [`CodeName::former`] as the current name, if that changes anything.
    pub fn with_former_names(&self) -> Option<Self> {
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
                if let Value::Enum { variants, .. } = &mut field.value {
                    for variant in variants {
                        revert(&mut variant.code_name);
                    }
                }
            }
        }
        (map != *self).then_some(map)
    }
}
