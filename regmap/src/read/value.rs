//! What the codes of a field mean: ranges and scales.

use super::reader::{Reader, Table};
use crate::literal::{self, Quantity};
use crate::yaml::Node;
use crate::{Field, Scale, Unit, Value};

impl Reader<'_> {
    /// Sets `field.value`.
    pub fn value(&mut self, field: &mut Field, keys: Table<6>) -> Option<()> {
        let [signed_node, offset, step, min_node, max_node, values] = keys;
        let signed = self.flag(signed_node);
        if let Some(values) = values {
            let others = [
                signed_node.filter(|_| signed),
                offset,
                step,
                min_node,
                max_node,
            ];
            if let Some(other) = others.into_iter().flatten().next() {
                let message = format!("{} has `values`, so it is not a number", field.name);
                let help = "use either `values`, or `signed`, `offset`, `step`, `min` and `max`";
                return self.error(other, message, help);
            }
            field.value = self.variants(field, values)?;
            return Some(());
        }
        let low = if signed { -1 << (field.width - 1) } else { 0 };
        let high = low + field.max_code() as i64;
        let scale = match (offset, step) {
            (_, Some(step)) => Some(self.scale(field, offset, step, [low, high])?),
            (Some(offset), None) => {
                let help = "add `step`: a code means offset + step × code";
                return self.error(offset, "an offset needs a step".into(), help);
            }
            (None, None) => None,
        };
        let number = |min, max| Value::Number {
            signed,
            min,
            max,
            scale,
        };
        field.value = number(low, high);
        let mut bound = |node: Option<&Node>, default| match node {
            Some(node) => Some(field.number(self.field_value(field, node)?)),
            None => Some(default),
        };
        let (min, max) = (bound(min_node, low), bound(max_node, high));
        let (min, max) = (min?, max?);
        if min > max {
            return self.error(min_node?, "`min` is above `max`".into(), "swap them");
        }
        let is_flag = field.width == 1 && (min, max, scale) == (0, 1, None);
        field.value = if is_flag {
            Value::Flag
        } else {
            number(min, max)
        };
        Some(())
    }

    fn scale(
        &mut self,
        field: &Field,
        offset: Option<&Node>,
        step_node: &Node,
        codes: [i64; 2],
    ) -> Option<Scale> {
        let offset = offset.filter(|node| node.text() != Some("0"));
        let offset = offset.map(|node| Some((self.parsed(node, literal::quantity)?, node)));
        let step = self.parsed(step_node, literal::quantity)?;
        if step.nanos <= 0 {
            let help = "list codes whose quantities fall under `values` instead";
            return self.error(step_node, "a step must be above zero".into(), help);
        }
        let offset = offset.unwrap_or(Some((Quantity { nanos: 0, ..step }, step_node)))?;
        let unit = self.common_unit(&[(step, step_node), offset])?;
        // A signed field holds no charge rate.
        if codes[0] == 0 {
            self.warn_of_c_rate(field, &[(step, step_node), offset]);
        }
        let (offset, step) = (offset.0.in_unit(unit)?, step.in_unit(unit)?);
        let (offset, step) = (
            self.fit(offset, unit, step_node)?,
            self.fit(step, unit, step_node)?,
        );
        let scale = Scale { offset, step, unit };
        for code in codes {
            self.fit(scale.quantity(code).into(), unit, step_node)?;
        }
        Some(scale)
    }

    pub fn fit(&mut self, count: i128, unit: Unit, at: &Node) -> Option<i32> {
        i32::try_from(count).ok().or_else(|| {
            let message = format!("{count} {} does not fit a 32-bit quantity", unit.symbol());
            let help = literal::KEEP_AS_CODE;
            self.error(at, message, help)
        })
    }

    /// The coarsest unit in which all of some quantities, at least one, are whole numbers.
    pub fn common_unit(&mut self, all: &[(Quantity, &Node)]) -> Option<Unit> {
        let dimension = all[0].0.dimension;
        if let Some((other, node)) = all.iter().find(|(q, _)| q.dimension != dimension) {
            let (one, other) = (dimension.symbol(), other.dimension.symbol());
            let message = format!("this field mixes {one} and {other}");
            return self.error(node, message, "give all its quantities in one kind of unit");
        }
        let mut failure = None;
        for unit in Unit::ALL.into_iter().filter(|u| u.dimension == dimension) {
            match all.iter().find(|(q, _)| q.in_unit(unit).is_none()) {
                Some((_, node)) => failure = Some((unit, node)),
                None => return Some(unit),
            }
        }
        let (finest, node) = failure?;
        let message = format!("this is finer than 1 {}", finest.symbol());
        self.error(node, message, literal::KEEP_AS_CODE)
    }
}
