//! Keeps `map.schema.json` in step with the keys and keywords of the reader.

use serde_json::Value;

use super::{
    access, addressing, bursts, derived, device, enumeration, field, links, register, value,
};
use crate::Access;

fn definition(name: &str) -> Value {
    let schema: Value = serde_json::from_str(crate::SCHEMA).unwrap();
    match name {
        "map" => schema,
        _ => schema["definitions"][name].clone(),
    }
}

#[test]
fn the_schema_has_exactly_the_readers_keys() {
    let tables: [(&str, &[&str]); 15] = [
        ("derived", &derived::KEYS),
        ("range", &value::RANGE_KEYS),
        ("burst_rule", &bursts::RULE_KEYS),
        ("pointer_rest", &bursts::REST_KEYS),
        ("crc", &bursts::CRC_KEYS),
        ("alias", &addressing::ALIAS_KEYS),
        ("fifo", &addressing::FIFO_KEYS),
        ("map", &super::KEYS),
        ("device", &device::KEYS),
        ("address_field", &device::ADDRESS_FIELD_KEYS),
        ("domain", &links::DOMAIN_KEYS),
        ("watchdog", &links::WATCHDOG_KEYS),
        ("register", &register::KEYS),
        ("field", &field::KEYS),
        ("variant", &enumeration::VARIANT_KEYS),
    ];
    for (name, keys) in tables {
        let definition = definition(name);
        let listed = definition["properties"].as_object().unwrap();
        let (mut listed, mut keys): (Vec<_>, _) = (listed.keys().collect(), keys.to_vec());
        listed.sort();
        keys.sort_unstable();
        assert_eq!(listed, keys, "{name}");
        assert_eq!(definition["additionalProperties"], false, "{name}");
    }
}

#[test]
fn the_schema_has_exactly_the_readers_keywords() {
    let same = |name, key: &str, words: &[&str]| {
        assert_eq!(
            definition(name)["properties"][key]["enum"],
            Value::from(words)
        );
    };
    let bursts = bursts::BURSTS.map(|(word, _)| word);
    same("device", "burst", &bursts[..3]);
    same("burst_rule", "burst", &bursts);
    same("pointer_rest", "read", &bursts::RESTS.map(|(word, _)| word));
    same(
        "register",
        "snapshot",
        &addressing::SNAPSHOTS.map(|(word, _)| word),
    );
    same(
        "alias",
        "write",
        &addressing::WRITE_KINDS.map(|(word, _)| word),
    );
    same("watchdog", "fed_by", &links::FEEDS.map(|(word, _)| word));
    same("watchdog", "start", &links::STARTS.map(|(word, _)| word));
    same(
        "register",
        "byte_order",
        &register::BYTE_ORDERS.map(|(word, _)| word),
    );
    same("field", "encoding", &value::ENCODINGS.map(|(word, _)| word));
    let spellings = access::SPELLINGS.map(|(word, _)| word);
    let words = [&Access::ALL.map(Access::keyword)[..], &spellings].concat();
    assert_eq!(definition("access")["anyOf"][0]["enum"], Value::from(words));
}
