//! TOML as the same tree that YAML and JSON give.

use std::ops::Range;

use regtwin_map::SourceFile;
use regtwin_map::yaml::{NodeKind, YamlNode};
use toml::de::{DeTable, DeValue};

use crate::{Result, limits};

pub fn toml_tree(source: &SourceFile) -> Result<YamlNode<'_>> {
    let root = DeTable::parse(source.text()).map_err(|error| {
        let message = format!("this is not valid TOML: {}", error.message());
        source.error(error.span().unwrap_or_default(), message)
    })?;
    node(source, &DeValue::Table(root.into_inner()), 0..0, 1)
}

fn node<'a>(
    source: &'a SourceFile,
    value: &DeValue,
    span: Range<usize>,
    depth: usize,
) -> Result<YamlNode<'a>> {
    limits::check_depth(source, &span, depth)?;
    let child =
        |value: &toml::Spanned<DeValue>| node(source, value.get_ref(), value.span(), depth + 1);
    let text = |text: &str| NodeKind::Unescaped(text.into());
    let kind = match value {
        DeValue::String(string) => text(string),
        DeValue::Array(items) => NodeKind::List(items.iter().map(child).collect::<Result<_>>()?),
        // TOML has no null, so an empty table stands for one.
        DeValue::Table(table) if table.is_empty() && depth > 1 => NodeKind::Empty,
        DeValue::Table(table) => {
            let mut entries = Vec::new();
            for (key, value) in table {
                entries.push([
                    YamlNode::new(text(key.get_ref()), key.span()),
                    child(value)?,
                ]);
            }
            // The order of an enum's variants gives their codes.
            entries.sort_by_key(|[key, _]| key.span().start);
            NodeKind::Mapping(entries.into())
        }
        _ => NodeKind::Borrowed(source.text().get(span.clone()).unwrap_or_default()),
    };
    Ok(YamlNode::new(kind, span))
}
