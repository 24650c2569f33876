//! Names must be usable in generated code, and stay distinct there.

use std::collections::HashMap;

use super::reader::MapReader;
use crate::names::{CodeName, pascal, snake, spell_out};
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{Register, limits};

/// Names that share a scope in generated code.
#[derive(Default)]
pub struct Scope<'n> {
    snake: HashMap<String, &'n YamlNode<'n>>,
    pascal: HashMap<String, &'n YamlNode<'n>>,
}

impl<'n> Scope<'n> {
    /// Adds a name, or gives the form in which it meets an earlier one, and that one's place.
    pub fn add(
        &mut self,
        name: &str,
        at: &'n YamlNode<'n>,
    ) -> Result<(), (String, &'n YamlNode<'n>)> {
        let (snake, pascal) = (snake(name), pascal(name));
        if let Some(other) = self.snake.get(&snake) {
            return Err((snake, other));
        }
        if let Some(other) = self.pascal.get(&pascal) {
            return Err((pascal, other));
        }
        self.snake.insert(snake, at);
        self.pascal.insert(pascal, at);
        Ok(())
    }
}

impl MapReader<'_> {
    pub fn name<'n>(&mut self, node: &'n YamlNode) -> Option<&'n str> {
        let name = self.text(node)?;
        let (problem, help) = if name.chars().nth(limits::NAME_CHARS).is_some() {
            let problem = format!("is longer than {} characters", limits::NAME_CHARS);
            (problem, "move the detail to `description`")
        } else if name.contains(is_control) {
            ("holds a control character".into(), "remove it")
        } else if !name.contains(|c: char| c.is_ascii_alphanumeric()) {
            let help = "add one: names in generated code are made from them";
            ("has no ASCII letter or digit".into(), help)
        } else {
            return Some(name);
        };
        self.error(node, format!("the name {} {problem}", quote(name)), help)
    }

    /// The name of a register or field, which references such as `BUF[3].DATA` must be able to hold.
    pub fn part_name<'n>(&mut self, node: &'n YamlNode) -> Option<&'n str> {
        let name = self.name(node)?;
        if name.contains(['.', '[', ']']) {
            let message = format!("the name {} holds `.`, `[` or `]`", quote(name));
            let help = "use `_`: those characters separate the parts of `BUF[3].DATA`";
            self.report(node, message, help);
        }
        Some(name)
    }

    /// Adds a name to a scope, and reports a collision.
    pub fn claim<'n>(
        &mut self,
        scope: &mut Scope<'n>,
        what: &str,
        name: &str,
        at: &'n YamlNode<'n>,
    ) -> Option<()> {
        let Err((form, other)) = scope.add(name, at) else {
            return Some(());
        };
        // `name` may be spelt out, and the message shows what was typed.
        let name = at
            .text()
            .filter(|&text| spell_out(text) == name)
            .unwrap_or(name);
        let message = match other.text() {
            Some(other) if other == name => format!("there is already a {what} `{name}`"),
            Some(other) => format!(
                "the {what}s `{name}` and {} both become `{form}` in generated code",
                quote(other)
            ),
            None => format!("two {what}s become `{form}` in generated code"),
        };
        let help = format!("rename this one or that on line {}", self.line(other));
        self.error(at, message, help)
    }

    /// Gives each field its device-wide names. `keys` has the place of each field, in order.
    pub fn assign_idents<'n>(&mut self, registers: &mut [Register], keys: &[&'n YamlNode<'n>]) {
        let names: Vec<_> = registers.iter().map(|r| r.name.as_str()).collect();
        let code_names = CodeName::of_scope(&names);
        for (register, code_name) in registers.iter_mut().zip(code_names) {
            register.code_name = code_name;
        }
        let mut uses: HashMap<&str, usize> = HashMap::with_capacity(keys.len());
        let fields = || registers.iter().flat_map(|r| &r.fields);
        fields().for_each(|field| *uses.entry(&field.ident).or_default() += 1);
        let shared: Vec<bool> = fields().map(|f| uses[f.ident.as_str()] > 1).collect();

        let mut scope = Scope::default();
        let mut places = keys.iter().zip(shared);
        let (mut plain, mut spelt) = (Vec::new(), Vec::new());
        for register in &mut *registers {
            for (field, (key, shared)) in register.fields.iter_mut().zip(&mut places) {
                let mut code_ident = snake(&field.code_name.current);
                if shared {
                    field.ident = format!("{}_{}", snake(&register.name), field.ident);
                    code_ident = format!("{}_{code_ident}", snake(&register.code_name.current));
                }
                plain.push(field.ident.clone());
                spelt.push(code_ident);
                if let Err((form, other)) = scope.add(&field.ident, key) {
                    let message = format!(
                        "`{}.{}` and the field on line {} both become `{form}` in generated code",
                        register.name,
                        field.name,
                        self.line(other)
                    );
                    let help = "rename one of them: a field whose name occurs in several \
                                registers is called `register_field`";
                    self.report(key, message, help);
                }
            }
        }
        let fields = registers.iter_mut().flat_map(|r| &mut r.fields);
        for (field, name) in fields.zip(CodeName::choose(&plain, &spelt)) {
            field.code_ident = name.current;
        }
    }
}

/// Whether a name is a datasheet's word for bits or codes that have no use.
pub fn is_reserved(name: &str) -> bool {
    const WORDS: [&str; 11] = [
        "reserved",
        "rsvd",
        "rsv",
        "res",
        "resv",
        "rfu",
        "unused",
        "not_used",
        "do_not_use",
        "n_a",
        "invalid",
    ];
    WORDS.contains(&snake(name).as_str())
}

/// Includes the characters that end a line or turn its direction, which could disguise generated code.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
