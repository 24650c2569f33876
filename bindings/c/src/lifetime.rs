//! Making and freeing twins.

use std::ffi::c_char;

use regtwin_any_twin::Twin;
use regtwin_model::Clock;
use regtwin_power::Corner;

use crate::boundary::{Handle, Result, Text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

fn chip(name: &Text, corner: Corner) -> Result<Twin> {
    let chip = regtwin_catalog::build(name.get("name")?, &Clock::new(), corner)?;
    Ok(Twin::of_chip(chip))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip(name: Text) -> Handle {
    Handle::new(|| chip(&name, Corner::Typ))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip_at_corner(name: Text, corner: Text) -> Handle {
    Handle::new(|| chip(&name, corner.get("corner")?.parse()?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map(path_or_name: Text) -> Handle {
    Handle::new(|| {
        let checked = regtwin_map::load(path_or_name.get("path")?)?;
        Ok(Twin::of_map(checked.map))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map_from_text(yaml: Text) -> Handle {
    Handle::new(|| {
        let checked = regtwin_map::parse("map", yaml.bytes("map")?)?;
        Ok(Twin::of_map(checked.map))
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_free(twin: Handle) {
    twin.free();
}
