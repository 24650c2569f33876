//! Replays transfers against the model.

mod assumptions;
mod behaviour;
mod findings;
mod follower;
mod knowledge;
mod pointer;
mod reads;
mod unplaced_nack;
mod watchdog;
mod writes;

use std::sync::Arc;

use regtwin_map::Map;

use crate::transaction::{CapturedTransaction, CapturedTransfer, End};
use behaviour::Twins;
pub use findings::{BitTally, TransferFindings};
pub(crate) use findings::{Mismatch, MismatchCause, Visit};
use follower::CaptureFollower;

/// What is known of the chip when the capture begins.
#[derive(Clone, Copy, Debug, Default)]
pub struct StartingState {
    /// Its 7-bit bus address, where that is not the map's.
    pub address: Option<u8>,
    /// It is as power-on left it, so that first reads are compared and not learned from.
    pub power_on: bool,
}

/// Replays a capture against the model of one device.
pub struct Checker {
    /// A follower for each assumption about unknown banks, locks and burst modes that still fits.
    /// The first is reported.
    followers: Vec<CaptureFollower>,
    twins: Option<Twins>,
    /// Bit `n` is set if address `n` was another device's.
    other_addresses: u128,
}

impl Checker {
    /// A checker that has seen no traffic.
    pub fn new(map: &Map, start: StartingState) -> Self {
        let mut map = map.clone();
        map.address = start.address.unwrap_or(map.address);
        Self {
            followers: vec![CaptureFollower::new(Arc::new(map), start.power_on)],
            twins: None,
            other_addresses: 0,
        }
    }

    /// Also checks the behaviour of the bundled chip whose map it has. Gives whether a capture can
    /// show any of that behaviour.
    pub fn add_behaviour(&mut self, chip: &str) -> bool {
        self.twins = Twins::new(chip, &self.followers[0].knowledge);
        self.twins.is_some()
    }

    /// The map, with the address that the capture began with.
    pub fn map(&self) -> &Map {
        &self.followers[0].knowledge.map
    }

    /// The counts so far.
    pub fn tally(&self) -> BitTally {
        self.followers[0].tally
    }

    /// The other addresses that were used on the bus.
    pub fn other_addresses(&self) -> impl Iterator<Item = u8> {
        (0..128).filter(|address| self.other_addresses >> address & 1 == 1)
    }

    /// Replays the next transaction, and gives the findings of each of its transfers.
    pub fn check(&mut self, transaction: &CapturedTransaction) -> Vec<TransferFindings> {
        if transaction.after_gap {
            self.followers[0].forget();
            self.twins.iter_mut().for_each(Twins::forget);
        }
        for follower in &mut self.followers {
            follower.begin(transaction);
        }
        let findings = match transaction.end {
            End::Nacked => self.check_nacked(transaction),
            _ => (transaction.transfers.iter())
                .map(|transfer| self.transfer(transaction, transfer))
                .collect(),
        };
        if transaction.end != End::Continued {
            for follower in &mut self.followers {
                follower.stop(transaction.end_ns);
            }
            self.twins.iter_mut().for_each(Twins::stop);
        }
        for (transfer, findings) in transaction.transfers.iter().zip(&findings) {
            self.other_addresses |= u128::from(!findings.is_ours) << transfer.address();
        }
        findings
    }

    fn transfer(
        &mut self,
        transaction: &CapturedTransaction,
        transfer: &CapturedTransfer,
    ) -> TransferFindings {
        let followers = &mut self.followers;
        if let Some(twins) = &mut self.twins {
            twins.before(followers, transfer);
        }
        let mut findings = assumptions::follow(followers, |f| f.transfer(transaction, transfer));
        if let Some(twins) = &mut self.twins {
            twins.after(followers, (transaction, transfer), &mut findings);
        }
        findings
    }

    /// The followers may each place the NACK elsewhere, so they take the transaction whole.
    fn check_nacked(&mut self, transaction: &CapturedTransaction) -> Vec<TransferFindings> {
        let is_ours =
            |t: &&CapturedTransfer| t.address() == self.followers[0].knowledge.model.address();
        let last = transaction.transfers.iter().rfind(is_ours);
        if let Some((twins, last)) = self.twins.as_mut().zip(last) {
            twins.before(&mut self.followers, last);
            twins.forget();
        }
        assumptions::follow(&mut self.followers, |f| f.nacked(transaction))
    }
}
