//! The accessors of a field: on a register value, and straight through the driver.

use regtwin_map::names::snake;
use regtwin_map::{Access, Field, FieldValues};

use super::context::RegisterContext;
use super::conversion::CConversion;
use super::header::CHeader;
use super::listing::{FieldNames, Pair};
use super::text::{function, hex};
use super::value;
use crate::prose;

/// Whether the host clears a field by writing to it.
pub fn is_cleared_by_write(access: Access) -> bool {
    matches!(access, Access::WriteOneClear | Access::WriteZeroClear)
}

pub fn emit(
    header: &mut CHeader,
    owner: &RegisterContext,
    field: &Field,
    kicks: bool,
) -> Option<FieldNames> {
    if field.access == Access::Reserved {
        return None;
    }
    let codec = value::declare(header, field);
    let mut accessors = FieldFunctions {
        header,
        owner,
        field,
        listed: FieldNames::default(),
    };
    if field.access != Access::Pulse {
        accessors.getters(&codec);
    }
    match field.access {
        Access::Pulse if field.value == FieldValues::Flag => accessors.fire(),
        Access::Pulse => accessors.setters("fire", &codec),
        access if access.is_setting() => accessors.setters("set", &codec),
        access if is_cleared_by_write(access) => accessors.clear(),
        _ => {}
    }
    if let Some(kick) = accessors.header.kick.clone().filter(|_| kicks) {
        let about = "Restarts the watchdog, and keeps the settings that share its register.";
        accessors.without_value(about, &kick, field.mask(), 0);
    }
    Some(FieldNames {
        ty: codec.ty,
        variants: codec.variants,
        to_quantity: codec.to_quantity,
        ..accessors.listed
    })
}

struct FieldFunctions<'a> {
    header: &'a mut CHeader,
    owner: &'a RegisterContext,
    field: &'a Field,
    listed: FieldNames,
}

impl FieldFunctions<'_> {
    /// The name of a function on a register value, and of its twin on the driver.
    fn names(&mut self, verb: &str, suffix: &str) -> [String; 2] {
        let on_value = format!(
            "{}_{verb}_{}",
            self.owner.stem,
            snake(&self.field.code_name.current)
        );
        let on_driver = format!("{verb}_{}", self.field.code_ident);
        [on_value, on_driver].map(|name| self.header.names.item(&(name + suffix)))
    }

    fn about(&self) -> String {
        let field = self.field;
        let (place, access) = (field.position(), field.access.keyword());
        let range = prose::range(field).map_or(String::new(), |range| format!(", {range}"));
        format!(
            "{} [{place}], {access}{range}. {}",
            field.name, field.description
        )
    }

    fn getters(&mut self, codec: &CConversion) {
        let w = self.header.word;
        let (p, up) = self.header.prefixes();
        let RegisterContext { ty, place, .. } = self.owner;
        let [on_value, on_driver] = self.names("get", "");
        if self.field.access != Access::WriteOnly {
            self.listed.get = Pair::some(&on_value, &on_driver);
        }
        let (value, result) = (format!("{ty} value"), format!("{} *result", codec.ty));
        let (about, mask) = (self.about(), hex(self.field.mask()));
        if let Some(body) = &codec.decode {
            self.header
                .fallible(&about, &on_value, &[&value, &result], body);
        } else {
            let body = format!("return (value.bits & {mask}) != 0u;");
            self.header.out += &function(&about, &format!("bool {on_value}"), &[&value], &body);
        }
        if self.field.access == Access::WriteOnly {
            return;
        }
        let body = match (&codec.decode, &codec.scaled) {
            (None, _) => format!("return {p}_flag{w}_({place}, {mask}, result);"),
            (_, Some([get, _])) => format!("return {p}_get_scaled{w}_({place}, {get});"),
            _ => format!(
                "{ty} value = {{0, 0}};
{p}_status_t status = {p}_fetch{w}_({place}, {mask}, &value.bits);
return status == {up}_OK ? {on_value}(value, result) : status;"
            ),
        };
        let about = format!("Reads {} from the chip.", self.field.name);
        self.header.fallible(
            &about,
            &on_driver,
            &[&self.owner.parameters, &result],
            &body,
        );
    }

    /// The setters that refuse, and those that round down. A refused value sends nothing.
    fn setters(&mut self, verb: &str, codec: &CConversion) {
        let w = self.header.word;
        let (p, up) = self.header.prefixes();
        let RegisterContext {
            ty,
            place,
            parameters,
            ..
        } = self.owner;
        let rounding = ", taking the step below a quantity that lies between two";
        let exact = Some(("", "", &codec.encode));
        let rounded = codec
            .round_down
            .as_ref()
            .map(|body| ("_round_down", rounding, body));
        for (suffix, how, body) in exact.into_iter().chain(rounded) {
            let [on_value, on_driver] = self.names(verb, suffix);
            match suffix {
                "" => self.listed.set = Pair::some(&on_value, &on_driver),
                _ => self.listed.round_down = Pair::some(&on_value, &on_driver),
            }
            let (name, mask) = (&self.field.name, hex(self.field.mask()));
            let (value, setting) = (format!("{ty} *value"), format!("{} setting", codec.ty));
            let about = match self.field.access {
                Access::Pulse => format!("Makes a write of this value fire {}", self.about()),
                _ => format!("Sets {name} in a value{how}."),
            };
            self.header
                .fallible(&about, &on_value, &[&value, &setting], body);
            let change = |bits: &str| format!("return {p}_change{w}_({place}, {mask}, {bits}, 0);");
            let body = match (&codec.decode, &codec.scaled, &codec.refuse) {
                (None, ..) => change(&format!("setting ? {mask} : 0u")),
                (_, Some([_, set]), _) => {
                    let rounds = !suffix.is_empty();
                    format!("return {p}_set_scaled{w}_({place}, {set}, {rounds});")
                }
                (.., Some(refuse)) => {
                    let bits =
                        format!("({})setting << {}", self.header.bits_type(), self.field.lsb);
                    format!("{refuse}\n{}", change(&bits))
                }
                _ => format!(
                    "{ty} value = {{0, 0}};
{p}_status_t status = {on_value}(&value, setting);
if (status != {up}_OK) {{ return status; }}
{}",
                    change("value.bits")
                ),
            };
            let about = format!("Writes {name}{how}, and keeps the other settings.");
            self.header
                .fallible(&about, &on_driver, &[parameters, &setting], &body);
        }
    }

    fn fire(&mut self) {
        let [on_value, on_driver] = self.names("fire", "");
        self.listed.act = Pair::some(&on_value, &on_driver);
        let (name, mask) = (&self.field.name, self.field.mask());
        self.header.out += &function(
            &format!("Makes a write of this value fire {}", self.about()),
            &format!("void {on_value}"),
            &[&format!("{} *value", self.owner.ty)],
            &format!("value->bits |= {};", hex(mask)),
        );
        let about = format!("Fires {name}, and keeps the settings.");
        self.without_value(&about, &on_driver, mask, 0);
    }

    /// On a value, a field of several bits takes the ones to clear.
    fn clear(&mut self) {
        let w = self.header.word;
        let (p, up) = self.header.prefixes();
        let [on_value, on_driver] = self.names("clear", "");
        self.listed.act = Pair::some(&on_value, &on_driver);
        let (field, value) = (self.field, format!("{} *value", self.owner.ty));
        let name = &field.name;
        let word = self.header.bits_type();
        if field.width == 1 {
            let about = format!("Makes a write of this value clear {name}.");
            let body = format!("value->clears_ |= {};", hex(field.mask()));
            self.header.out += &function(&about, &format!("void {on_value}"), &[&value], &body);
        } else {
            let about = format!("Makes a write of this value clear these bits of {name}.");
            let body = format!(
                "if (!{p}_within{w}_(bits, 0, {})) {{ return {up}_ERROR_RANGE; }}
value->clears_ |= ({word})bits << {};
return {up}_OK;",
                hex(field.max_code()),
                field.lsb,
            );
            self.header
                .fallible(&about, &on_value, &[&value, &format!("{word} bits")], &body);
        }
        let about = format!("Clears {name} and no other flag, and keeps the settings.");
        self.without_value(&about, &on_driver, 0, field.mask());
    }

    /// A function on the driver that fires and clears fixed bits.
    fn without_value(&mut self, about: &str, name: &str, fires: u64, clears: u64) {
        let w = self.header.word;
        let RegisterContext {
            place, parameters, ..
        } = self.owner;
        let (p, fires, clears) = (&self.header.names.lower, hex(fires), hex(clears));
        let body = format!("return {p}_change{w}_({place}, {fires}, {fires}, {clears});");
        self.header.fallible(about, name, &[parameters], &body);
    }
}
