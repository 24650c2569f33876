//! The procedural macro of regtwin. Use it as `regtwin::device!`.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use regtwin_codegen::rust::{self, OptionalParts};
use regtwin_map::{Diagnostics, Map, Severity};
use syn::{Error, LitStr};

/// Generates the accessors and the model of a register map, in the module or function where it
/// stands.
///
/// Its one argument is a string: a path from the folder of the crate's `Cargo.toml`, or the name of
/// a bundled map. Editing the file rebuilds the crate. Errors in the map are compile errors.
#[proc_macro]
pub fn device(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let usage = "expected one string, such as `device!(\"maps/chip.yaml\")`";
    let tokens = match syn::parse(input) {
        Ok(name) => expand(&name),
        Err(error) => Error::new(error.span(), usage).into_compile_error(),
    };
    tokens.into()
}

fn expand(name: &LitStr) -> TokenStream {
    let error = |message: &str| Error::new(name.span(), message).into_compile_error();
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let path = folder.unwrap_or_default().join(name.value());
    let map = match read(&name.value(), &path) {
        Ok(map) => map,
        Err(diagnostics) => {
            let errors = diagnostics.iter().filter(|d| d.severity == Severity::Error);
            return errors
                .map(|each| error(each.to_string().trim_start_matches("error: ")))
                .collect();
        }
    };
    // Cargo watches what `include_bytes!` reads. The constant is never used, so it costs no space.
    let watch = match path.to_str() {
        _ if !path.is_file() => None,
        Some(path) => Some(quote!(
            const _: &[u8] = ::core::include_bytes!(#path);
        )),
        None => return error("the path of the map is not valid Unicode"),
    };
    let parts = OptionalParts {
        slave: cfg!(feature = "slave"),
        model: cfg!(feature = "model"),
        defmt: cfg!(feature = "defmt"),
    };
    let items = rust::tokens(&map, parts);
    quote!(#items #watch)
}

fn read(name: &str, path: &Path) -> Result<Map, Diagnostics> {
    match regtwin_map::bundled(name).filter(|_| !path.is_file()) {
        Some(map) => Ok(map),
        None => Ok(regtwin_map::load(path)?.map),
    }
}
