//! Splits preprocessed Verilog into tokens.

/// The operators of several characters, the longest first.
const OPERATORS: &str = "<<<= >>>= <<< >>> === !== ==? !=? <<= >>= <-> |-> |=> == != <= >= && || << >> \
    ** ~& ~| ~^ ^~ ++ -- += -= *= /= %= &= |= ^= :: +: -: -> '{";

#[derive(Clone, Copy, Debug)]
pub struct VerilogToken<'a> {
    pub text: &'a str,
    /// Where it starts in the source.
    pub at: usize,
    pub file: &'a str,
    pub line: u32,
}

impl VerilogToken<'_> {
    pub fn is_word(&self) -> bool {
        self.text
            .starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '\\')
    }

    pub fn is_number(&self) -> bool {
        let is_literal = self.text.starts_with('\'') && !["'", "'{"].contains(&self.text);
        is_literal || self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    /// Whether an operand can end with it.
    pub fn ends_operand(&self) -> bool {
        self.is_word() || self.is_number() || [")", "]", "}"].contains(&self.text)
    }
}

/// Leaves out comments and directives. The marks `` `line `` give each token its place.
pub fn tokens(source: &str) -> Vec<VerilogToken<'_>> {
    let (mut found, mut at, mut file, mut line) = (Vec::new(), 0, "", 1u32);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let through = |end: &str| rest.find(end).map_or(rest.len(), |found| found + end.len());
        let (length, is_token) = match first {
            '`' => (through("\n"), false),
            '/' if rest.starts_with("//") => (through("\n"), false),
            '/' if rest.starts_with("/*") => (through("*/"), false),
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ => (token_length(rest, first), true),
        };
        let text = &rest[..length];
        if is_token {
            found.push(VerilogToken {
                text,
                at,
                file,
                line,
            });
        }
        line = line.saturating_add(text.matches('\n').count() as u32);
        if let Some((number, name)) = text.strip_prefix("`line ").and_then(|t| t.split_once(' ')) {
            (file, line) = (
                name.split('"').nth(1).unwrap_or(""),
                number.parse().unwrap_or(0),
            );
        }
        at += length;
    }
    found
}

fn token_length(rest: &str, first: char) -> usize {
    let run = |from: usize, goes_on: fn(char) -> bool| {
        from + rest[from..]
            .find(|c| !goes_on(c))
            .unwrap_or(rest.len() - from)
    };
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    // The base and the digits of a literal, from its `'`.
    let based = |quote: usize| {
        let base = rest[quote..]
            .strip_prefix('\'')?
            .trim_start_matches(['s', 'S']);
        let digits = base.strip_prefix(|c| "bodhBODH".contains(c))?.trim_start();
        Some(run(rest.len() - digits.len(), |c| {
            c.is_ascii_hexdigit() || "xzXZ?_".contains(c)
        }))
    };
    match first {
        '"' => {
            let mut escaped = false;
            let end = rest[1..].find(|c| !std::mem::replace(&mut escaped, c == '\\') && c == '"');
            end.map_or(rest.len(), |end| end + 2)
        }
        // An escaped name ends with a space, which it keeps.
        '\\' => rest.ceil_char_boundary(run(0, |c| !c.is_whitespace()) + 1),
        '0'..='9' => {
            let size = run(0, |c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
            based(run(size, |c| c == ' ')).unwrap_or(size)
        }
        '\'' if rest[1..].starts_with(|c| "01xzXZ".contains(c)) => 2,
        _ if in_word(first) => run(0, in_word),
        _ => based(0).unwrap_or_else(|| {
            let operator = OPERATORS
                .split(' ')
                .find(|operator| rest.starts_with(operator));
            operator.map_or(first.len_utf8(), str::len)
        }),
    }
}
