//! What surrounds text that was pasted from a forum, a mail or a terminal.

/// The most words that a quotation mark or a log puts before a line.
pub(super) const PREFIX_WORDS: usize = 8;

/// The line without a code fence or tag at either end.
#[inline]
pub(super) fn without_markup(mut line: &[u8]) -> &[u8] {
    const MARKUP: [&str; 8] = [
        "```", "~~~", "[code]", "[/code]", "<pre>", "</pre>", "<code>", "</code>",
    ];
    let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_alphanumeric);
    if is_plain(line.first()) && is_plain(line.last()) {
        return line;
    }
    loop {
        let inner = MARKUP.iter().map(|tag| tag.as_bytes()).find_map(|tag| {
            let (first, rest) = line.split_at_checked(tag.len())?;
            let (start, last) = line.split_at(line.len() - tag.len());
            let opened = first.eq_ignore_ascii_case(tag).then_some(rest);
            opened.or(last.eq_ignore_ascii_case(tag).then_some(start))
        });
        match inner {
            Some(inner) => line = inner,
            None => return line,
        }
    }
}

/// The line without its first words.
#[inline]
pub(super) fn without_words(mut line: &[u8], words: usize) -> &[u8] {
    for _ in 0..words {
        line = line.trim_ascii_start();
        let Some(end) = line.iter().position(u8::is_ascii_whitespace) else {
            // A mark of quotation alone is an empty line. Anything else is not passed over.
            return line.strip_prefix(b">").unwrap_or(line);
        };
        line = line[end..].trim_ascii_start();
    }
    line
}

/// Whether the line is a shell's prompt, perhaps with a command.
pub(super) fn is_prompt(line: &[u8]) -> bool {
    let mut words = line.split(u8::is_ascii_whitespace).take(3);
    words.any(|word| matches!(word, [.., b'$' | b'#' | b'%' | b'>']))
}

/// Whether the line is a prompt with a command. A quotation mark alone is no prompt.
pub(super) fn is_command(line: &str) -> bool {
    let is_sign = |word: &str| {
        word.ends_with(['$', '#', '%', '❯', '➜']) || word.ends_with('>') && word.contains(":\\")
    };
    let mut words = line.split_whitespace();
    words.by_ref().take(4).any(is_sign) && words.next().is_some()
}

/// Whether the line stands for lines that were left out.
pub(super) fn is_omission(line: &str) -> bool {
    let word = line.split_whitespace().last().unwrap_or_default();
    let word = word.trim_matches(['[', ']', '(', ')', '<', '>']);
    let is_dots = word.len() >= 3 && word.bytes().all(|byte| byte == b'.');
    // `grep` with context prints `--` between two runs of lines.
    let is_mark = is_dots || word == "…" || word == "snip" || line.trim() == "--";
    line.split_whitespace().count() <= PREFIX_WORDS && is_mark
}

/// The line as text, without markup or a terminal's colours, and with plain spaces.
pub(super) fn clean(line: &[u8]) -> String {
    let line = String::from_utf8_lossy(without_markup(line.trim_ascii_end()));
    let mut pieces = line.split("\x1B[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.split_once(|c: char| c.is_ascii_alphabetic());
        plain += end.map_or("", |(_, text)| text);
    }
    match plain.is_ascii() {
        true => plain,
        false => plain.replace(['\u{A0}', '\u{202F}'], " "),
    }
}

/// The lines of a text, each cleaned.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = String> {
    let lines = text.split(|byte| b"\r\n".contains(byte));
    lines.filter(|line| !line.is_empty()).map(clean)
}
