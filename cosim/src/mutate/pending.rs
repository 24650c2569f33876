//! Mutants of a map that have not run yet.

use regtwin_map::Map;

pub type Edit = Box<dyn Fn(&mut Map) + Send + Sync>;

/// A mutant before it has run.
pub struct PendingMutant {
    pub kind: &'static str,
    pub text: String,
    pub edit: Edit,
    /// The register that it changes, if it changes one field.
    pub register: Option<usize>,
    /// Why it cannot be observed, if it cannot.
    pub excuse: Option<String>,
}

/// Collects the mutants that belong to no single field.
#[derive(Default)]
pub struct PendingMutants(pub Vec<PendingMutant>);

impl PendingMutants {
    pub fn add(
        &mut self,
        kind: &'static str,
        text: String,
        excuse: Option<&str>,
        edit: impl Fn(&mut Map) + Send + Sync + 'static,
    ) {
        self.0.push(PendingMutant {
            kind,
            text,
            edit: Box::new(edit),
            register: None,
            excuse: excuse.map(str::to_owned),
        });
    }
}
