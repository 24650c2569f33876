//! The small changes that an expression can take without a change of its width.

use super::tokens::VerilogToken;

/// Each mutant holds a copy of its expression, so a longer list of them is thinned.
const MOST_MUTANTS: usize = 32;

/// One token of an expression, replaced.
pub struct Swap {
    pub index: usize,
    pub kind: &'static str,
    pub text: String,
}

pub fn swaps(tokens: &[VerilogToken<'_>]) -> Vec<Swap> {
    let is_data = |t: &VerilogToken<'_>| t.text.starts_with('"') || ["'{", "new"].contains(&t.text);
    let streams =
        |pair: &[VerilogToken<'_>]| pair[0].text == "{" && ["<<", ">>"].contains(&pair[1].text);
    if tokens.iter().any(is_data) || tokens.windows(2).any(streams) {
        return Vec::new();
    }
    let fixed = fixed_tokens(tokens);
    let free = tokens
        .iter()
        .enumerate()
        .filter(|(index, _)| !fixed[*index]);
    let all: Vec<_> = free
        .filter_map(|(index, token)| swap(index, token))
        .collect();
    let step = all.len().div_ceil(MOST_MUTANTS).max(1);
    all.into_iter().step_by(step).collect()
}

fn swap(index: usize, token: &VerilogToken<'_>) -> Option<Swap> {
    if token.is_number() {
        let (kind, text) = ("constant", with_lowest_bit_flipped(token.text)?);
        return Some(Swap { index, kind, text });
    }
    let text = match token.text {
        "==" => "!=",
        "!=" => "==",
        "<" => "<=",
        "<=" => "<",
        ">" => ">=",
        ">=" => ">",
        "+" => "-",
        "-" => "+",
        "&&" => "||",
        "||" => "&&",
        "&" | "^" => "|",
        "|" => "&",
        "<<" => ">>",
        ">>" => "<<",
        "!" => "!!",
        "~" => "~~",
        _ => return None,
    };
    let (kind, text) = ("operator", text.into());
    Some(Swap { index, kind, text })
}

fn with_lowest_bit_flipped(number: &str) -> Option<String> {
    let is_integer =
        number.contains('\'') || number.chars().all(|c| c.is_ascii_digit() || c == '_');
    if !is_integer || number.contains(['x', 'X', 'z', 'Z', '?']) {
        return None;
    }
    let (head, last) = number.split_at(number.trim_end_matches('_').len() - 1);
    let digit = u8::from_str_radix(last.get(..1)?, 16).ok()?;
    Some(format!("{head}{:X}", digit ^ 1))
}

/// Marks what decides a width: selects, counts of repetitions, and the sizes of casts.
fn fixed_tokens(tokens: &[VerilogToken<'_>]) -> Vec<bool> {
    let (mut fixed, mut open) = (vec![false; tokens.len()], Vec::new());
    let mut operand = 0;
    for (index, token) in tokens.iter().enumerate() {
        let follows_operand = index > 0 && tokens[index - 1].ends_operand();
        match token.text {
            "{" if follows_operand => {
                fixed[open.last().copied().unwrap_or(0)..index].fill(true);
                open.push(index);
            }
            "(" | "[" | "{" => open.push(index),
            ")" | "}" => operand = open.pop().unwrap_or(0),
            "]" => fixed[open.pop().unwrap_or(0)..index].fill(true),
            "'" => fixed[operand..index].fill(true),
            _ => operand = index,
        }
    }
    fixed
}
