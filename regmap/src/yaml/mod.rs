//! YAML as a tree of untyped text with spans. `Off` and `7:4` are text like any other.

mod syntax;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle, StructureStyle};

use crate::{Diagnostic, SourceFile, limits};

use syntax::{syntax_error, too_deep};

#[derive(Clone)]
pub struct YamlNode<'a> {
    pub kind: NodeKind<'a>,
    start: u32,
    end: u32,
}

/// Shared, so that an alias costs no copy.
#[derive(Clone)]
pub enum NodeKind<'a> {
    Empty,
    Borrowed(&'a str),
    Unescaped(Rc<str>),
    List(Rc<[YamlNode<'a>]>),
    /// Each key with its value.
    Mapping(Rc<[[YamlNode<'a>; 2]]>),
}

impl<'a> YamlNode<'a> {
    pub fn new(kind: NodeKind<'a>, span: Range<usize>) -> Self {
        let (start, end) = (span.start as u32, span.end as u32);
        Self { kind, start, end }
    }

    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            NodeKind::Borrowed(text) => Some(text),
            NodeKind::Unescaped(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.kind, NodeKind::Empty)
    }

    /// The keys and values of a mapping.
    pub fn entries(&self) -> Option<&[[YamlNode<'a>; 2]]> {
        match &self.kind {
            NodeKind::Mapping(entries) => Some(entries),
            _ => None,
        }
    }

    /// The items of a list. Anything else is a list of itself.
    pub fn items(&self) -> &[YamlNode<'a>] {
        match &self.kind {
            NodeKind::List(nodes) => nodes,
            _ => std::slice::from_ref(self),
        }
    }
}

/// How large something is with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Size {
    nodes: usize,
    bytes: usize,
    depth: usize,
}

/// A list or mapping whose end is still to come.
struct Open {
    start: usize,
    anchor: usize,
    is_flow: bool,
    is_mapping: bool,
    first_child: usize,
    before: Size,
    depth: usize,
}

struct Builder<'a> {
    source: &'a SourceFile,
    /// The children so far of everything open, innermost last.
    nodes: Vec<YamlNode<'a>>,
    open: Vec<Open>,
    anchors: HashMap<usize, (YamlNode<'a>, Size)>,
    total: Size,
}

/// Reads the one document of a file.
pub fn read(source: &SourceFile) -> Result<YamlNode<'_>, Diagnostic> {
    let mut builder = Builder {
        source,
        nodes: Vec::new(),
        open: Vec::new(),
        anchors: HashMap::new(),
        total: Size::default(),
    };
    let mut parser = Parser::new_from_str(source.text());
    while let Some(event) = parser.next_event() {
        let (event, span) = event.map_err(|error| syntax_error(source, &error))?;
        builder.take(event, span.byte_range().unwrap_or_default())?;
    }
    let mut documents = builder.nodes.into_iter().filter(|node| !node.is_empty());
    match (documents.next(), documents.next()) {
        (Some(only), None) => Ok(only),
        (Some(_), Some(second)) => Err(source
            .error(second.span(), "a second YAML document starts here")
            .with_help("keep one device to a file, or remove the `---` above")),
        (None, _) => Err(source
            .error(0..0, "the map is empty")
            .with_help("a map holds `format: 1`, `device:` and `registers:`")),
    }
}

impl<'a> Builder<'a> {
    fn take(&mut self, event: Event<'a>, span: Range<usize>) -> Result<(), Diagnostic> {
        if event.tag().is_some() {
            let help = "remove the tag, or put text that starts with `!` in quotes";
            return Err(self.error(span, "maps do not use YAML tags", help));
        }
        let is_mapping = matches!(event, Event::MappingStart { .. });
        match event {
            Event::Scalar {
                value,
                style,
                anchor_id,
                ..
            } => {
                let size = Size {
                    nodes: 1,
                    bytes: value.len(),
                    depth: 0,
                };
                let kind = match value {
                    _ if matches!((style, &*value), (ScalarStyle::Plain { .. }, "" | "~")) => {
                        NodeKind::Empty
                    }
                    Cow::Borrowed(text) => NodeKind::Borrowed(text),
                    Cow::Owned(text) => NodeKind::Unescaped(text.into()),
                };
                self.grow(size, &span)?;
                self.add(kind, span, anchor_id, size);
            }
            Event::Alias { anchor_id, .. } => {
                let Some((node, size)) = self.anchors.get(&anchor_id).cloned() else {
                    let help = "an alias must come after the end of what it repeats";
                    return Err(self.error(span, "this alias is inside its own anchor", help));
                };
                self.grow(size, &span)?;
                self.add(node.kind, span, 0, size);
            }
            Event::SequenceStart {
                style, anchor_id, ..
            }
            | Event::MappingStart {
                style, anchor_id, ..
            } => {
                let before = self.total;
                let size = Size {
                    nodes: 1,
                    bytes: 0,
                    depth: 1,
                };
                self.grow(size, &span)?;
                self.open.push(Open {
                    start: span.start,
                    anchor: anchor_id,
                    is_flow: style == StructureStyle::Flow,
                    is_mapping,
                    first_child: self.nodes.len(),
                    before,
                    depth: 0,
                });
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.close(span.end)?,
            _ => {}
        }
        Ok(())
    }

    fn error(&self, span: Range<usize>, message: impl Into<String>, help: &str) -> Diagnostic {
        self.source.error(span, message).with_help(help)
    }

    fn grow(&mut self, size: Size, span: &Range<usize>) -> Result<(), Diagnostic> {
        self.total.nodes += size.nodes;
        self.total.bytes += size.bytes;
        let limit = if self.open.len() + size.depth > limits::DEPTH {
            return Err(too_deep(self.source, span.clone()));
        } else if self.total.nodes > limits::NODES {
            format!("{} keys and values", limits::NODES)
        } else if self.total.bytes > limits::FILE_BYTES {
            format!("{} MiB of text", limits::FILE_BYTES >> 20)
        } else {
            return Ok(());
        };
        let message = format!("with its aliases expanded, the map passes the limit of {limit}");
        let help = "describe equal registers once, with `count`";
        Err(self.error(span.clone(), message, help))
    }

    fn add(&mut self, kind: NodeKind<'a>, span: Range<usize>, anchor: usize, size: Size) {
        let mut node = YamlNode::new(kind, span);
        if let Some(parent) = self.open.last_mut() {
            parent.depth = parent.depth.max(size.depth);
            // A missing value has no place of its own, so errors point at its key.
            let is_value = parent.is_mapping && (self.nodes.len() - parent.first_child) % 2 == 1;
            if let Some(key) = self.nodes.last().filter(|_| is_value && node.is_empty()) {
                (node.start, node.end) = (key.start, key.end);
                if parent.is_flow && self.rejoin_number() {
                    return;
                }
            }
        }
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), size));
        }
        self.nodes.push(node);
    }

    /// YAML reads `{step: 4,2V}` as `step: 4` and a key `2V`. Joining the two again lets the
    /// number's reader name the real cause.
    fn rejoin_number(&mut self) -> bool {
        let first_child = self.open.last().map_or(0, |open| open.first_child);
        let [.., value, key] = &mut self.nodes[first_child..] else {
            return false;
        };
        let text = self.source.text();
        let split = value.end + 1 == key.start
            && text[value.span()].ends_with(|c: char| c.is_ascii_digit())
            && text[key.span()].starts_with(|c: char| c.is_ascii_digit())
            && matches!(value.kind, NodeKind::Borrowed(plain) if plain == &text[value.span()]);
        if split {
            value.end = key.end;
            value.kind = NodeKind::Borrowed(&text[value.span()]);
            self.nodes.pop();
        }
        split
    }

    fn close(&mut self, end: usize) -> Result<(), Diagnostic> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        // A block is shown by its first key or item.
        let span = match self.nodes.get(open.first_child) {
            Some(first) if !open.is_flow => first.span(),
            _ => open.start..end.max(open.start),
        };
        let mut children = self.nodes.drain(open.first_child..);
        let mut kind = if open.is_mapping {
            let pairs = std::iter::from_fn(move || Some([children.next()?, children.next()?]));
            NodeKind::Mapping(pairs.collect())
        } else {
            NodeKind::List(children.collect())
        };
        if let NodeKind::Mapping(entries) = &mut kind {
            if entries.iter().any(|[key, _]| is_merge_key(key)) {
                *entries = self.merge(entries)?;
            }
        }
        let size = Size {
            nodes: self.total.nodes - open.before.nodes,
            bytes: self.total.bytes - open.before.bytes,
            depth: open.depth + 1,
        };
        self.add(kind, span, open.anchor, size);
        Ok(())
    }

    /// Replaces `<<: *other` with the entries of `other` that the mapping lacks.
    fn merge(&self, entries: &[[YamlNode<'a>; 2]]) -> Result<Rc<[[YamlNode<'a>; 2]]>, Diagnostic> {
        let name = |key: &YamlNode| key.text().unwrap_or_default().to_ascii_lowercase();
        let (merges, own): (Vec<_>, Vec<_>) = entries.iter().partition(|[k, _]| is_merge_key(k));
        let mut present: HashSet<_> = own.iter().map(|[key, _]| name(key)).collect();
        let mut merged: Vec<_> = own.into_iter().cloned().collect();
        for other in merges.into_iter().flat_map(|[_, value]| value.items()) {
            let Some(entries) = other.entries() else {
                let help = "write `<<: *name`, where `&name` marks a mapping";
                return Err(self.error(other.span(), "`<<` merges only mappings", help));
            };
            let lacking = entries.iter().filter(|[k, _]| !present.contains(&name(k)));
            merged.extend(lacking.cloned());
            present.extend(entries.iter().map(|[key, _]| name(key)));
        }
        Ok(merged.into())
    }
}

fn is_merge_key(key: &YamlNode) -> bool {
    key.text() == Some("<<")
}
