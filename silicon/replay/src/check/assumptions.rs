//! Fields that choose a bank, open a lock or change a burst, and that the capture has not shown.
//!
//! Each way in which they may stand gets a follower of its own, the likeliest first. One that has a
//! mismatch where another has none is dropped.

use std::collections::BTreeMap;

use regtwin_map::FieldId;
use regtwin_model::engine::EngineOwner;
use regtwin_model::tables::{Bits, Span};

use super::findings::TransferFindings;
use super::follower::CaptureFollower;
use super::knowledge::Knowledge;

/// The most followers. Beyond it, only one field at a time is taken to be changed.
const MOST: usize = 32;

/// The findings of one transfer, or of several.
pub(super) trait PendingFindings {
    fn all(&mut self) -> &mut [TransferFindings];
}

impl PendingFindings for TransferFindings {
    fn all(&mut self) -> &mut [TransferFindings] {
        std::slice::from_mut(self)
    }
}

impl PendingFindings for Vec<TransferFindings> {
    fn all(&mut self) -> &mut [TransferFindings] {
        self
    }
}

/// Takes one step with every follower, and gives the findings of the first that fits.
pub(super) fn follow<F: PendingFindings>(
    followers: &mut Vec<CaptureFollower>,
    mut step: impl FnMut(&mut CaptureFollower) -> F,
) -> F {
    if followers[0].assumed.is_none() {
        followers.truncate(1);
        *followers = branch(followers.remove(0));
    }
    if let [only] = &mut followers[..] {
        return step(only);
    }
    let before: Vec<_> = followers.iter().map(codes_now).collect();
    let mut found: Vec<_> = followers.iter_mut().map(step).collect();
    let fits = |found: &mut F| !found.all().iter().any(TransferFindings::has_mismatch);
    let fitting: Vec<_> = found.iter_mut().map(fits).collect();
    let Some(first) = fitting.iter().position(|&fits| fits) else {
        // None is better, and whichever is left must count what has been reported.
        let tally = followers[0].tally;
        for follower in followers {
            follower.tally = tally;
        }
        return found.swap_remove(0);
    };
    let mut fitting = fitting.into_iter();
    followers.retain(|_| fitting.next() == Some(true));
    let mut found = found.swap_remove(first);
    if first > 0 {
        let (map, findings) = (&followers[0].knowledge.map, &mut found.all()[0]);
        let show = |&(id, code): &(FieldId, u64)| {
            format!(
                "{} was {}",
                map.field_label(id),
                map.field(id).describe(code)
            )
        };
        let assumed: Vec<_> = followers[0].assumed.iter().flatten().map(show).collect();
        let assumed = assumed.join(" and ");
        (findings.notes).push(format!(
            "this fits only if {assumed} before the capture showed it"
        ));
        findings.required.clone_from(&before[first]);
    }
    found
}

fn codes_now(follower: &CaptureFollower) -> Vec<(FieldId, u64)> {
    let assumed = follower.assumed.iter().flatten();
    assumed
        .map(|&(id, _)| (id, follower.knowledge.model.get(id)))
        .collect()
}

/// The fields that conditions of banks, locks and bursts name, each with the codes that they name.
/// Codes in one range act alike, so only its first code and the one after its last are listed.
pub(super) fn selectors(knowledge: &Knowledge) -> BTreeMap<FieldId, Vec<u64>> {
    let (tables, mut fields) = (knowledge.model.tables(), BTreeMap::<_, Vec<_>>::new());
    let conditions = (tables.windows.iter().map(|window| window.when))
        .chain(tables.bursts.iter().map(|rule| rule.when))
        .chain(tables.locks.iter().map(|lock| lock.1));
    for at in conditions.flat_map(|when: Span| when.0 as usize..when.1 as usize) {
        let test = tables.tests[at];
        let Bits(register, mask) = test.0;
        let (register, element) = (register as usize, 0);
        let mut own = knowledge.map.registers[register].fields.iter();
        if let Some(field) = own.position(|field| field.mask() == mask) {
            let id = FieldId {
                register,
                field,
                element,
            };
            let codes = fields.entry(id).or_default();
            let runs = tables
                .test_ranges
                .get(at)
                .into_iter()
                .flat_map(|runs| runs.of(tables.ranges));
            let edges = runs.flat_map(|&(first, last)| [first, last.saturating_add(1)]);
            for code in edges.chain([test.1]) {
                if code <= mask >> mask.trailing_zeros() && !codes.contains(&code) {
                    codes.push(code);
                }
            }
        }
    }
    fields
}

fn branch(mut first: CaptureFollower) -> Vec<CaptureFollower> {
    let knowledge = &first.knowledge;
    let mut choices = Vec::new();
    for (id, mut codes) in selectors(knowledge) {
        let field = knowledge.map.field(id);
        if field.mask() & !knowledge.of(id.into()).known != 0 {
            let (now, named) = (knowledge.model.get(id), codes.clone());
            // One code that no condition names stands for all of those.
            let other = (0..=field.max_code()).find(|code| !named.contains(code));
            if knowledge.model.tables().test_ranges.is_empty() {
                codes.extend(other.filter(|_| named.contains(&now)));
            } else {
                // That code may lie inside a run, so each gap gets its own first code.
                let gaps = named.iter().map(|code| code.saturating_add(1)).chain([0]);
                codes.extend(gaps.filter(|&code| code <= field.max_code()));
                codes.sort_unstable();
                codes.dedup();
            }
            codes.retain(|&code| code != now);
            choices.push((id, codes));
        }
    }
    let count = (choices.iter()).fold(1, |all: usize, c| all.saturating_mul(c.1.len() + 1));
    let mut changes: Vec<Vec<(FieldId, u64)>> = vec![Vec::new()];
    for (id, codes) in &choices {
        let bases = changes[..if count > MOST { 1 } else { changes.len() }].to_vec();
        for &code in codes {
            changes.extend(
                bases
                    .iter()
                    .map(|base| [&base[..], &[(*id, code)]].concat()),
            );
        }
    }
    changes.sort_by_key(Vec::len);
    changes.truncate(MOST);
    first.assumed = Some(Vec::new());
    let others = changes.into_iter().skip(1).map(|assumed| {
        let mut follower = first.clone();
        for &(id, code) in &assumed {
            follower.knowledge.model.load(id, code);
        }
        follower.assumed = Some(assumed);
        follower
    });
    let mut followers: Vec<_> = others.collect();
    followers.insert(0, first);
    followers
}
