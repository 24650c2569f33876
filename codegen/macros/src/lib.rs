//! The procedural macro of regtwin. Use it as `regtwin::device!`.

use std::path::{Path, PathBuf};

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use regtwin_map::{Diagnostics, Map, Severity};

/// Generates the accessors and the model of a register map, in the module where it stands.
///
/// Its one argument is a string: a path from the folder of the crate's `Cargo.toml`, or the name of
/// a bundled map. Editing the file rebuilds the crate. Errors in the map are compile errors.
#[proc_macro]
pub fn device(input: TokenStream) -> TokenStream {
    let Some((name, span)) = string(input) else {
        let usage = "expected one string, such as `device!(\"maps/chip.yaml\")`";
        return compile_error(usage, Span::call_site());
    };
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let path = folder.unwrap_or_default().join(&name);
    let code = match read(&name, &path) {
        Ok(map) => regtwin_codegen::rust::emit(&map),
        Err(diagnostics) => {
            let errors = diagnostics.iter().filter(|d| d.severity == Severity::Error);
            let texts = errors.map(ToString::to_string);
            return texts
                .map(|text| compile_error(text.trim_start_matches("error: "), span))
                .collect();
        }
    };
    // Cargo watches what `include_bytes!` reads. The constant is never used, so it costs no space.
    let watch = match path.to_str() {
        _ if !path.is_file() => String::new(),
        Some(path) => format!("const _: &[u8] = ::core::include_bytes!({path:?});"),
        None => return compile_error("the path of the map is not valid Unicode", span),
    };
    let tokens = (code + &watch).parse();
    tokens
        .unwrap_or_else(|error| compile_error(&format!("regtwin emitted bad code: {error}"), span))
}

fn read(name: &str, path: &Path) -> Result<Map, Diagnostics> {
    match regtwin_map::bundled(name).filter(|_| !path.is_file()) {
        Some(map) => Ok(map),
        None => Ok(regtwin_map::load(path)?.map),
    }
}

/// The value of the only token, if that is a string literal.
fn string(input: TokenStream) -> Option<(String, Span)> {
    match &input.into_iter().collect::<Vec<_>>()[..] {
        // What another macro passes on arrives in an invisible group.
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => string(group.stream()),
        [TokenTree::Literal(literal)] => {
            let text = litrs::StringLit::parse(literal.to_string()).ok()?;
            Some((text.value().to_owned(), literal.span()))
        }
        _ => None,
    }
}

fn compile_error(message: &str, span: Span) -> TokenStream {
    let message = TokenTree::from(Literal::string(message));
    let tokens: [TokenTree; 3] = [
        Ident::new("compile_error", span).into(),
        Punct::new('!', Spacing::Alone).into(),
        Group::new(Delimiter::Brace, message.into()).into(),
    ];
    let placed = tokens.into_iter().map(|mut token| {
        token.set_span(span);
        token
    });
    placed.collect()
}
