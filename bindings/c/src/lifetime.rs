//! Making and freeing twins.

use std::ffi::c_char;

use regtwin_power::Corner;

use crate::boundary::{Handle, Text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip(name: Text) -> Handle {
    Handle::new(|board| Ok(board.add_chip(name.get("name")?, Corner::Typ, None)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip_at_corner(name: Text, corner: Text) -> Handle {
    Handle::new(|board| {
        let corner = corner.get("corner")?.parse()?;
        Ok(board.add_chip(name.get("name")?, corner, None)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map(path_or_name: Text) -> Handle {
    Handle::new(|board| {
        let checked = regtwin_map::load(path_or_name.get("path")?)?;
        Ok(board.add_map(checked.map, None)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map_from_text(yaml: Text) -> Handle {
    Handle::new(|board| {
        let checked = regtwin_map::parse("map", yaml.bytes("map")?)?;
        Ok(board.add_map(checked.map, None)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_free(twin: Handle) {
    twin.free();
}
