//! The accessors of a field: on a register value, and straight through the driver.

use regtwin_map::names::snake;
use regtwin_map::{Access, Field};

use super::Header;
use super::register::Owner;
use super::text::{function, hex};
use super::value::{self, Codec};
use crate::reference::facts;

/// The verb for what a write does to a field that stores nothing.
pub fn action(access: Access) -> Option<&'static str> {
    match access {
        Access::Pulse => Some("fire"),
        Access::WriteOneClear | Access::WriteZeroClear => Some("clear"),
        _ => None,
    }
}

pub fn emit(header: &mut Header, owner: &Owner, field: &Field, kicks: bool) {
    if field.access == Access::Reserved {
        return;
    }
    let mut accessors = Accessors {
        header,
        owner,
        field,
    };
    if field.access != Access::Pulse {
        let codec = value::declare(accessors.header, field);
        accessors.getters(&codec);
        if field.access.is_setting() {
            accessors.setters(&codec.ty, "", &codec.encode);
            if let Some(body) = &codec.round_down {
                accessors.setters(&codec.ty, "_round_down", body);
            }
        }
    }
    if let Some(verb) = action(field.access) {
        accessors.actions(verb, kicks);
    }
}

struct Accessors<'a> {
    header: &'a mut Header,
    owner: &'a Owner,
    field: &'a Field,
}

impl Accessors<'_> {
    /// The name of a function on a register value, and of its twin on the driver.
    fn names(&mut self, verb: &str, suffix: &str) -> [String; 2] {
        let on_value = format!("{}_{verb}_{}", self.owner.stem, snake(&self.field.name));
        let on_driver = format!("{verb}_{}", self.field.ident);
        [on_value, on_driver].map(|name| self.header.names.item(&(name + suffix)))
    }

    fn about(&self) -> String {
        let field = self.field;
        let (place, access) = (field.position(), field.access.keyword());
        let range = facts::range(field).map_or(String::new(), |range| format!(", {range}"));
        format!(
            "{} [{place}], {access}{range}. {}",
            field.name, field.description
        )
    }

    fn getters(&mut self, codec: &Codec) {
        let (p, up) = self.header.prefixes();
        let Owner { ty, place, .. } = self.owner;
        let [on_value, on_driver] = self.names("get", "");
        let (value, result) = (format!("{ty} value"), format!("{} *result", codec.ty));
        let (about, mask) = (self.about(), hex(self.field.mask()));
        let finish = if let Some(body) = &codec.decode {
            self.header
                .fallible(&about, &on_value, &[&value, &result], body);
            format!("return status == {up}_OK ? {on_value}(value, result) : status;")
        } else {
            let body = format!("return (value.bits & {mask}) != 0;");
            self.header.out += &function(&about, &format!("bool {on_value}"), &[&value], &body);
            format!("if (status == {up}_OK) *result = {on_value}(value);\nreturn status;")
        };
        if self.field.access == Access::WriteOnly {
            return;
        }
        let body = format!(
            "{ty} value = {{0, 0}};
{p}_status_t status = {p}_fetch_({place}, {mask}, &value.bits);
{finish}"
        );
        let about = format!("Reads {} from the chip.", self.field.name);
        self.header.fallible(
            &about,
            &on_driver,
            &[&self.owner.parameters, &result],
            &body,
        );
    }

    fn setters(&mut self, ty: &str, suffix: &str, body: &str) {
        let [on_value, on_driver] = self.names("set", suffix);
        let how = match suffix {
            "" => "",
            _ => ", taking the step below a quantity that lies between two",
        };
        let name = &self.field.name;
        let (value, setting) = (format!("{} *value", self.owner.ty), format!("{ty} setting"));
        let about = format!("Sets {name} in a value{how}.");
        self.header
            .fallible(&about, &on_value, &[&value, &setting], body);
        let about = format!("Sets {name} in the chip{how}.");
        let change = format!("status = {on_value}(&value, setting)");
        self.through_driver(&about, &on_driver, &setting, &change);
    }

    /// A field of several bits takes the ones to act on.
    fn actions(&mut self, verb: &str, kicks: bool) {
        let (p, up) = self.header.prefixes();
        let [on_value, on_driver] = self.names(verb, "");
        let (field, value) = (self.field, format!("{} *value", self.owner.ty));
        let about = format!("Makes a write of this value {verb} {}", self.about());
        let (parameter, change) = if field.width == 1 {
            let body = format!("value->actions_ |= {};", hex(field.mask()));
            self.header.out += &function(&about, &format!("void {on_value}"), &[&value], &body);
            ("", format!("{on_value}(&value)"))
        } else {
            let body = format!(
                "if (!{p}_within_(bits, 0, {})) return {up}_ERROR_RANGE;
value->actions_ |= bits << {};
return {up}_OK;",
                hex(field.max_code()),
                field.lsb,
            );
            self.header
                .fallible(&about, &on_value, &[&value, "uint32_t bits"], &body);
            (
                "uint32_t bits",
                format!("status = {on_value}(&value, bits)"),
            )
        };
        let about = format!(
            "Makes the chip {verb} {}, and keeps its settings.",
            field.name
        );
        self.through_driver(&about, &on_driver, parameter, &change);
        if let Some(kick) = self.header.kick.take_if(|_| kicks) {
            self.header.fallible(
                "Restarts the watchdog, and keeps the settings that share its register.",
                &kick,
                &[&self.owner.parameters],
                &format!("return {on_driver}(chip);"),
            );
        }
    }

    fn through_driver(&mut self, about: &str, name: &str, parameter: &str, change: &str) {
        let body = self.owner.modify(self.header, change);
        self.header
            .fallible(about, name, &[&self.owner.parameters, parameter], &body);
    }
}
