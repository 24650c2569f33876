//! The words for a field's access.

use super::reader::MapReader;
use crate::Access;
use crate::yaml::YamlNode;

/// What datasheets print, beside the keywords. `R/C` is left out: some makers mean that a read
/// clears the field, and others that a write does.
pub const SPELLINGS: [(&str, Access); 20] = [
    ("R/W", Access::ReadWrite),
    ("read/write", Access::ReadWrite),
    ("read-write", Access::ReadWrite),
    ("R", Access::ReadOnly),
    ("R/O", Access::ReadOnly),
    ("read-only", Access::ReadOnly),
    ("read only", Access::ReadOnly),
    ("W", Access::WriteOnly),
    ("W/O", Access::WriteOnly),
    ("write-only", Access::WriteOnly),
    ("write only", Access::WriteOnly),
    ("COR", Access::ReadClear),
    ("RW1C", Access::WriteOneClear),
    ("R/W1C", Access::WriteOneClear),
    ("RC_W1", Access::WriteOneClear),
    ("RW0C", Access::WriteZeroClear),
    ("R/W0C", Access::WriteZeroClear),
    ("RC_W0", Access::WriteZeroClear),
    ("RSVD", Access::Reserved),
    ("RES", Access::Reserved),
];

impl MapReader<'_> {
    pub fn access(&mut self, node: &YamlNode) -> Option<Access> {
        let text = self.text(node)?;
        let spelling = SPELLINGS
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(text));
        spelling.map(|&(_, access)| access).or_else(|| {
            let keywords = Access::ALL.map(|kind| (kind.keyword(), kind));
            self.keyword(node, "a kind of access", &keywords)
        })
    }
}
