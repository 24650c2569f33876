//! Puts every mutant of some RTL into one source text, where a number chooses among them.
//!
//! So one build serves them all, and each keeps its file and line. Only what runs with the
//! simulation is changed: the statements of `always` blocks, and continuous assignments.

mod expression;
mod tokens;

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use tokens::VerilogToken;

/// Statements that are nested more deeply are left as they are.
const DEEPEST: u32 = 400;
/// The words that start a statement with a `=` that is no assignment to change.
const DECLARATIONS: &str =
    "reg logic bit byte int integer localparam parameter var const force assign";

/// One small change to the source of an RTL.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SourceChange {
    /// The source file.
    pub file: String,
    /// The line in it.
    pub line: u32,
    /// `operator`, `constant`, `condition` or `assignment`.
    pub kind: String,
    /// What is changed.
    pub what: String,
}

impl Display for SourceChange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.what)
    }
}

/// Returns preprocessed source with the mutants of `top` and the modules that it names. Change `n`,
/// from 1, is made while the signal `selector` is `n`.
pub(crate) fn insert(source: &str, top: &str, selector: &str) -> (String, Vec<SourceChange>) {
    let tokens = tokens::tokens(source);
    let mut scanner = SourceScanner {
        source,
        tokens: &tokens,
        selector,
        at: 0,
        depth: 0,
        in_assertion: false,
        insertions: Vec::new(),
        changes: Vec::new(),
    };
    for module in used_modules(&tokens, top) {
        scanner.tokens = &tokens[module];
        scanner.module();
    }
    scanner.insertions.sort_by_key(|insertion| insertion.0);
    let (mut text, mut copied) = (String::new(), 0);
    for (at, insertion) in scanner.insertions {
        text.extend([&source[copied..at], &insertion]);
        copied = at;
    }
    (text + &source[copied..], scanner.changes)
}

/// The tokens of `top` and of each module that a used one names, in the order of the source.
fn used_modules(tokens: &[VerilogToken<'_>], top: &str) -> Vec<Range<usize>> {
    let starts = (1..tokens.len()).filter(|&at| tokens[at - 1].text == "module");
    let mut unused: Vec<_> = starts
        .map(|start| {
            let length = tokens[start..].iter().position(|t| t.text == "endmodule");
            start..length.map_or(tokens.len(), |length| start + length)
        })
        .collect();
    let (mut used, mut named) = (Vec::new(), std::collections::HashSet::from([top]));
    while let Some(index) = unused
        .iter()
        .position(|m| named.contains(tokens[m.start].text))
    {
        let module = unused.swap_remove(index);
        named.extend(tokens[module.clone()].iter().map(|token| token.text));
        used.push(module);
    }
    used.sort_by_key(|module| module.start);
    used
}

struct SourceScanner<'a> {
    source: &'a str,
    /// The tokens of the current module.
    tokens: &'a [VerilogToken<'a>],
    selector: &'a str,
    at: usize,
    depth: u32,
    in_assertion: bool,
    /// Text to put into the source, with its place.
    insertions: Vec<(usize, String)>,
    changes: Vec<SourceChange>,
}

impl<'a> SourceScanner<'a> {
    /// The text of the token so far ahead; empty at the end.
    fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |t| t.text)
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        self.at += usize::from(found);
        found
    }

    /// Passes one token, or all from a bracket to its partner. Returns what lies inside.
    fn pass_group(&mut self) -> Range<usize> {
        let (start, mut depth) = (self.at, 0);
        while self.at < self.tokens.len() {
            depth += match self.peek(0) {
                "(" | "[" | "{" | "'{" => 1,
                ")" | "]" | "}" => -1,
                _ => 0,
            };
            self.at += 1;
            if depth <= 0 {
                return start + 1..self.at - 1;
            }
        }
        0..0
    }

    /// Goes to the next of some tokens outside brackets. Returns what it passed.
    fn pass_until(&mut self, ends: &[&str]) -> Range<usize> {
        let start = self.at.min(self.tokens.len());
        while self.at < self.tokens.len() && !ends.contains(&self.peek(0)) {
            self.pass_group();
        }
        start..self.at.min(self.tokens.len())
    }

    fn module(&mut self) {
        self.at = 0;
        while self.at < self.tokens.len() {
            let word = self.peek(0);
            self.pass_group();
            match word {
                "always" | "always_ff" | "always_comb" | "always_latch" => self.statement(),
                // A function may be called to work out a constant.
                "function" | "task" => _ = self.pass_until(&["endfunction", "endtask"]),
                "assign" | "wire" => {
                    self.pass_until(&["=", ";"]);
                    while self.take("=") {
                        let value = self.pass_until(&[",", ";"]);
                        self.expression(value, false);
                        self.pass_until(&["=", ";"]);
                    }
                }
                _ => {}
            }
        }
    }

    fn statement(&mut self) {
        if self.depth == DEEPEST {
            self.at = self.tokens.len();
        }
        self.depth += 1;
        let word = self.peek(0);
        self.at += 1;
        match word {
            "" | ";" => {}
            "@" | "#" | "for" | "foreach" | "while" | "repeat" => {
                self.pass_group();
                self.statement();
            }
            "unique" | "unique0" | "priority" => self.statement(),
            "(" => {
                // An attribute.
                self.at -= 1;
                self.pass_group();
                self.statement();
            }
            "begin" => self.block(),
            "if" => {
                let condition = self.pass_group();
                self.expression(condition, true);
                self.branches();
            }
            "case" | "casez" | "casex" => self.case(),
            "assert" | "assume" | "cover" => {
                self.pass_until(&["("]);
                self.pass_group();
                let outer = std::mem::replace(&mut self.in_assertion, true);
                self.branches();
                self.in_assertion = outer;
            }
            _ if self.take(":") => self.statement(),
            _ => {
                self.at -= 1;
                self.simple_statement();
            }
        }
        self.depth -= 1;
    }

    fn block(&mut self) {
        self.at += usize::from(self.take(":"));
        while self.at < self.tokens.len() && !self.take("end") {
            self.statement();
        }
        self.at += usize::from(self.take(":"));
    }

    fn branches(&mut self) {
        if self.peek(0) != "else" {
            self.statement();
        }
        if self.take("else") {
            self.statement();
        }
    }

    fn case(&mut self) {
        self.pass_group();
        while self.at < self.tokens.len() && !self.take("endcase") {
            if !self.take("default") {
                self.pass_until(&[":"]);
            }
            self.take(":");
            self.statement();
        }
    }

    fn simple_statement(&mut self) {
        let (first, start) = (self.tokens[self.at], self.at);
        let declares = DECLARATIONS.split(' ').any(|word| word == first.text)
            || (first.is_word()
                && self
                    .tokens
                    .get(start + 1)
                    .is_some_and(VerilogToken::is_word));
        self.pass_until(&["=", "<=", ";"]);
        let assigns = (self.take("=") || self.take("<=")) && !declares && !self.in_assertion;
        if self.take("#") {
            self.pass_group();
        }
        let value = self.pass_until(&[";"]);
        if self.take(";") && assigns {
            let what = format!("`{}` is left out", self.quote(start..self.at - 1));
            let number = self.add_change(first, "assignment", what);
            let guard = format!(" begin if ({} != {number}) ", self.selector);
            self.insertions.push((first.at, guard));
            self.expression(value, false);
            self.insertions
                .push((self.end_of(self.at - 1), " end ".into()));
        }
    }

    fn expression(&mut self, span: Range<usize>, is_condition: bool) {
        let tokens = self.tokens.get(span.clone()).unwrap_or_default();
        let (Some(&first), false) = (tokens.first(), self.in_assertion) else {
            return;
        };
        let (quoted, mut choices) = (self.quote(span.clone()), Vec::new());
        for (value, word) in [("1'b1", "always"), ("1'b0", "never")] {
            if is_condition {
                let what = format!("`if ({quoted})` is {word} taken");
                choices.push((self.add_change(first, "condition", what), value.to_owned()));
            }
        }
        for swap in expression::swaps(tokens) {
            let (token, mut words) = (
                tokens[swap.index],
                Vec::from_iter(tokens.iter().map(|t| t.text)),
            );
            let place = match tokens.iter().filter(|t| t.text == token.text).count() {
                1 => String::new(),
                _ => {
                    let before = tokens[..swap.index].iter().filter(|t| t.text == token.text);
                    format!(" number {}", before.count() + 1)
                }
            };
            let what = match swap.text.as_str() {
                "!!" | "~~" => format!("`{}`{place} is left out of `{quoted}`", token.text),
                new => format!("`{}`{place} becomes `{new}` in `{quoted}`", token.text),
            };
            words[swap.index] = &swap.text;
            choices.push((self.add_change(token, swap.kind, what), words.join(" ")));
        }
        let (Some((lowest, _)), [others @ .., (highest, last)]) = (choices.first(), &choices[..])
        else {
            return;
        };
        let selector = self.selector;
        let choice =
            |(number, text): &(usize, String)| format!("{selector} == {number} ? ({text}) : ");
        let others: String = others.iter().map(choice).collect();
        let opening =
            format!("({selector} >= {lowest} && {selector} <= {highest} ? ({others}({last})) : (");
        self.insertions.push((first.at, opening));
        self.insertions
            .push((self.end_of(span.end - 1), "))".into()));
    }

    fn end_of(&self, token: usize) -> usize {
        self.tokens[token].at + self.tokens[token].text.len()
    }

    /// Some tokens as they are written, on one line of limited length.
    fn quote(&self, span: Range<usize>) -> String {
        let text = &self.source[self.tokens[span.start].at..self.end_of(span.end - 1)];
        let code = text.lines().filter(|line| !line.starts_with("`line"));
        let text = Vec::from_iter(code.flat_map(str::split_whitespace)).join(" ");
        match text.char_indices().nth(80) {
            Some((cut, _)) => format!("{}...", &text[..cut]),
            None => text,
        }
    }

    /// Returns the number of the new mutant.
    fn add_change(&mut self, token: VerilogToken<'_>, kind: &str, what: String) -> usize {
        self.changes.push(SourceChange {
            file: token.file.into(),
            line: token.line,
            kind: kind.into(),
            what,
        });
        self.changes.len()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_runs_in_a_used_module_is_changed() {
        let source = "`line 7 \"a.sv\" 0
            module spare; assign x = 1; endmodule
            module top #(parameter W = 2) (input wire a);
              localparam N = W + 1;
              function f; f = 1; endfunction
              wire [W-1:0] b = {W-1{1'b0}} | 4'(c[3:1]);
              always_ff @(posedge clk) begin : named
                int i = 0;
                assert (a == 1) else begin bad <= 1; end
                case (s) 2'd1, 2'd2: if (!a) q <= #1 8'hAF; default: ; endcase
              end
            endmodule";
        let (text, changes) = super::insert(source, "top", "m");
        let changes: Vec<_> = changes.iter().map(ToString::to_string).collect();
        pretty_assertions::assert_eq!(
            changes,
            [
                "a.sv:11: `1'b0` becomes `1'b1` in `{W-1{1'b0}} | 4'(c[3:1])`",
                "a.sv:11: `|` becomes `&` in `{W-1{1'b0}} | 4'(c[3:1])`",
                "a.sv:15: `if (!a)` is always taken",
                "a.sv:15: `if (!a)` is never taken",
                "a.sv:15: `!` is left out of `!a`",
                "a.sv:15: `q <= #1 8'hAF` is left out",
                "a.sv:15: `8'hAF` becomes `8'hAE` in `8'hAF`",
            ]
        );
        assert_eq!(text.lines().count(), source.lines().count());
        for cut in 0..source.len() {
            super::insert(&source[..cut], "top", "m");
        }
    }
}
