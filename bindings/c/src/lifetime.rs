//! Making and freeing twins and boards.

use std::ffi::{c_char, c_int};

use regtwin_board::{Board, PlacedChip};
use regtwin_model::BusError;
use regtwin_power::Corner;

use crate::boundary::{CText, Handle, HandleKind, Result};

/// `REGTWIN_OWN_ADDRESS`.
const OWN_ADDRESS: c_int = -1;

fn placed_at(address: c_int) -> Result<Option<u8>> {
    match address {
        OWN_ADDRESS => Ok(None),
        0..0x80 => Ok(Some(address as u8)),
        _ => Err(BusError::InvalidAddress.into()),
    }
}

/// Without a corner, it is the typical one.
fn chip(
    board: &mut Board,
    name: CText,
    corner: Option<CText>,
    address: c_int,
) -> Result<PlacedChip> {
    let corner = match corner {
        Some(corner) => corner.get("corner")?.parse()?,
        None => Corner::Typ,
    };
    Ok(board.add_chip(name.get("name")?, corner, placed_at(address)?)?)
}

fn map(board: &mut Board, path_or_name: CText, address: c_int) -> Result<PlacedChip> {
    let checked = regtwin_map::load(path_or_name.get("path")?)?;
    Ok(board.add_map(checked.map, placed_at(address)?)?)
}

fn map_from_text(board: &mut Board, yaml: CText, address: c_int) -> Result<PlacedChip> {
    let checked = regtwin_map::parse("map", yaml.bytes("map")?)?;
    Ok(board.add_map(checked.map, placed_at(address)?)?)
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip(name: CText) -> Handle {
    Handle::new(|board| chip(board, name, None, OWN_ADDRESS).map(HandleKind::Twin))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_chip_at_corner(name: CText, corner: CText) -> Handle {
    Handle::new(|board| chip(board, name, Some(corner), OWN_ADDRESS).map(HandleKind::Twin))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map(path_or_name: CText) -> Handle {
    Handle::new(|board| map(board, path_or_name, OWN_ADDRESS).map(HandleKind::Twin))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_map_from_text(yaml: CText) -> Handle {
    Handle::new(|board| map_from_text(board, yaml, OWN_ADDRESS).map(HandleKind::Twin))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_new_board() -> Handle {
    Handle::new(|_| Ok(HandleKind::Board(Vec::new())))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_add_chip(board: Handle, name: CText, address: c_int) -> Handle {
    board.add(|board| chip(board, name, None, address))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_add_chip_at_corner(
    board: Handle,
    name: CText,
    corner: CText,
    address: c_int,
) -> Handle {
    board.add(|board| chip(board, name, Some(corner), address))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_add_map(board: Handle, path_or_name: CText, address: c_int) -> Handle {
    board.add(|board| map(board, path_or_name, address))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_add_map_from_text(board: Handle, yaml: CText, address: c_int) -> Handle {
    board.add(|board| map_from_text(board, yaml, address))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_free(twin: Handle) {
    twin.free();
}
