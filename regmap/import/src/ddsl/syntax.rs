//! DDSL as a tree. Every part of the language has one shape:
//!
//! ```text
//! /// docs
//! kind name [count stride n] values -> base as conversion { property: value, children }
//! ```

use std::ops::Range;

use regtwin_map::SourceFile;
use regtwin_map::text::quote;

use crate::{Result, limits, manifest};

/// A word, a number, a mark, a string or a line of docs. It is empty at the end of the file.
#[derive(Clone, Copy)]
pub struct DdslToken<'a> {
    pub text: &'a str,
    start: usize,
}

impl DdslToken<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn number(self) -> Option<i128> {
        manifest::integer(self.text).filter(|_| !self.text.starts_with('_'))
    }

    fn is_name(self) -> bool {
        self.text == "_" || self.text.starts_with(char::is_alphabetic)
    }
}

pub struct DdslNode<'a> {
    pub docs: String,
    pub kind: DdslToken<'a>,
    pub name: DdslToken<'a>,
    /// A count or the name of an enum, and the stride.
    pub repeat: Option<[DdslToken<'a>; 2]>,
    pub values: Vec<DdslValue<'a>>,
    pub base: Option<DdslToken<'a>>,
    pub conversion: Option<Box<DdslValue<'a>>>,
    pub properties: Vec<Property<'a>>,
    pub children: Vec<DdslNode<'a>>,
}

pub struct Property<'a> {
    pub docs: String,
    pub name: DdslToken<'a>,
    pub value: DdslValue<'a>,
}

pub enum DdslValue<'a> {
    Single(DdslToken<'a>),
    /// `7:4`
    Bits([DdslToken<'a>; 2]),
    /// `default 3` or `catch-all _`
    Fallback([DdslToken<'a>; 2]),
    /// The opening bracket, and the items.
    List(DdslToken<'a>, Vec<DdslToken<'a>>),
    Node(Box<DdslNode<'a>>),
}

impl<'a> DdslValue<'a> {
    pub fn first(&self) -> DdslToken<'a> {
        match self {
            Self::Single(token) | Self::List(token, _) => *token,
            Self::Bits([token, _]) | Self::Fallback([token, _]) => *token,
            Self::Node(node) => node.kind,
        }
    }
}

pub fn parse(source: &SourceFile) -> Result<DdslNode<'_>> {
    let mut parser = Parser { source, at: 0 };
    let (docs, first) = (parser.docs(), parser.peek());
    if !matches!(first.text, "device" | "manifest") {
        parser.expected::<()>("`device` or `manifest`")?;
    }
    let root = parser.node(docs, 1)?;
    parser.accept(",");
    match parser.peek().text {
        "" => Ok(root),
        _ => parser.expected("the end of the file"),
    }
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    source: &'a SourceFile,
    at: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> DdslToken<'a> {
        let whole = self.source.text();
        let mut rest = whole[self.at..].trim_start();
        let line = |text: &str| text.find('\n').unwrap_or(text.len());
        while rest.starts_with("//") && !rest.starts_with("///") {
            rest = rest[line(rest)..].trim_start();
        }
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        let length = match rest.chars().next() {
            None => 0,
            _ if rest.starts_with("///") => line(rest),
            _ if rest.starts_with("->") => 2,
            Some('"') => rest[1..].find('"').map_or(1, |end| end + 2),
            Some(c) if in_word(c) => {
                let end = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
                end - usize::from(rest[..end].ends_with('-') && rest[end..].starts_with('>'))
            }
            Some(c) => c.len_utf8(),
        };
        let start = whole.len() - rest.len();
        self.at = start + length;
        let text = &rest[..length];
        DdslToken { text, start }
    }

    fn peek(mut self) -> DdslToken<'a> {
        self.next()
    }

    fn peek_second(mut self) -> DdslToken<'a> {
        self.next();
        self.next()
    }

    fn accept(&mut self, text: &str) -> bool {
        let is_there = self.peek().text == text;
        if is_there {
            self.next();
        }
        is_there
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let found = self.peek();
        let message = match found.text {
            "" => format!("the file ends where DDSL has {what}"),
            text => format!("DDSL has {what} here, not {}", quote(text)),
        };
        Err(self.source.error(found.span(), message).into())
    }

    fn require(&mut self, text: &str) -> Result<()> {
        match self.accept(text) {
            true => Ok(()),
            false => self.expected(&quote(text)),
        }
    }

    /// A name or a number.
    fn word(&mut self) -> Result<DdslToken<'a>> {
        match self.peek() {
            token if token.is_name() || token.number().is_some() => Ok(self.next()),
            _ => self.expected("a name or a number"),
        }
    }

    fn docs(&mut self) -> String {
        let mut docs = String::new();
        while let Some(line) = self.peek().text.strip_prefix("///") {
            docs.extend([line, "\n"]);
            self.next();
        }
        docs
    }

    fn node(&mut self, docs: String, depth: usize) -> Result<DdslNode<'a>> {
        limits::check_depth(self.source, &self.peek().span(), depth)?;
        let mut node = DdslNode {
            docs,
            kind: self.word()?,
            name: self.word()?,
            repeat: None,
            values: Vec::new(),
            base: None,
            conversion: None,
            properties: Vec::new(),
            children: Vec::new(),
        };
        if self.accept("[") {
            let count = self.word()?;
            self.require("stride")?;
            node.repeat = Some([count, self.word()?]);
            self.require("]")?;
        }
        while !matches!(self.peek().text, "->" | "{" | "}" | "," | "") {
            if node.kind.text != "field" || node.values.len() == 2 {
                return self.expected("`{` or `,`");
            }
            node.values.push(self.simple_value()?);
        }
        if self.accept("->") {
            node.base = Some(self.word()?);
            if self.accept("as") {
                self.accept("try");
                node.conversion = Some(self.value(depth)?.into());
            }
        }
        if self.accept("{") {
            self.body(&mut node, depth)?;
        }
        Ok(node)
    }

    fn body(&mut self, node: &mut DdslNode<'a>, depth: usize) -> Result<()> {
        while !self.accept("}") {
            let docs = self.docs();
            if self.peek_second().text == ":" {
                let name = self.word()?;
                self.next();
                let value = self.value(depth)?;
                node.properties.push(Property { docs, name, value });
            } else {
                node.children.push(self.node(docs, depth + 1)?);
            }
            if !self.accept(",") && self.peek().text != "}" {
                return self.expected("`,` or `}`");
            }
        }
        Ok(())
    }

    fn value(&mut self, depth: usize) -> Result<DdslValue<'a>> {
        let docs = self.docs();
        if matches!(self.peek().text, "fieldset" | "enum" | "extern") {
            return Ok(DdslValue::Node(self.node(docs, depth + 1)?.into()));
        }
        self.simple_value()
    }

    fn simple_value(&mut self) -> Result<DdslValue<'a>> {
        let first = self.peek();
        if first.text.len() > 1 && first.text.starts_with('"') {
            return Ok(DdslValue::Single(self.next()));
        }
        if self.accept("[") {
            let mut items = Vec::new();
            while !self.accept("]") {
                items.push(self.word()?);
                if !self.accept(",") && self.peek().text != "]" {
                    return self.expected("`,` or `]`");
                }
            }
            return Ok(DdslValue::List(first, items));
        }
        self.word()?;
        Ok(match first.text {
            "default" | "catch-all" => DdslValue::Fallback([first, self.word()?]),
            _ if first.number().is_some() && self.accept(":") => {
                DdslValue::Bits([first, self.word()?])
            }
            _ => DdslValue::Single(first),
        })
    }
}
