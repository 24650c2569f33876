//! A transaction of which a driver says only that some byte was NACKed.

use regtwin_model::Device;
use regtwin_model::engine::ByteRule;

use super::findings::{Mismatch, MismatchCause, TransferFindings};
use super::follower::CaptureFollower;
use crate::transaction::{CapturedTransaction, CapturedTransfer};

impl CaptureFollower {
    /// It agrees if the model may NACK any of its bytes.
    pub fn nacked(&mut self, transaction: &CapturedTransaction) -> Vec<TransferFindings> {
        let (transfers, before) = (&transaction.transfers, self.tally);
        self.pass_time(transfers[0].header);
        let address = self.knowledge.model.address();
        let is_ours = |transfer: &CapturedTransfer| transfer.address() == address;
        let ours = transfers
            .iter()
            .filter(|transfer| is_ours(transfer))
            .count();
        let mut all = Vec::new();
        if ours == transfers.len() {
            match self.until_nack(transfers) {
                Some(answered) => {
                    for transfer in answered {
                        let mut findings = self.transfer(transaction, &transfer);
                        findings.answered = Some(transfer);
                        all.push(findings);
                    }
                }
                None => {
                    let cause = MismatchCause::Answer {
                        to_data: true,
                        on_silicon: false,
                    };
                    let message = "silicon NACKed some byte; the model ACKs them all";
                    self.mismatch(Mismatch::new(cause, None, message.into()));
                    self.forget();
                }
            }
            self.tally.acks_compared = before.acks_compared + 1;
        } else if ours > 0 {
            // Another chip may have ended it at any point.
            self.forget();
        }
        self.tally.transfers = before.transfers + ours as u64;
        self.tally.other_transfers = before.other_transfers + (transfers.len() - ours) as u64;
        for transfer in &transfers[all.len()..] {
            all.push(TransferFindings {
                is_ours: is_ours(transfer),
                ..std::mem::take(&mut self.findings)
            });
        }
        all
    }

    /// The transfers up to the first byte that the model may NACK, with their answers.
    fn until_nack(&self, transfers: &[CapturedTransfer]) -> Option<Vec<CapturedTransfer>> {
        let mut answered = transfers.to_vec();
        if self.may_nack() {
            answered.truncate(1);
            answered[0].header.ack = Some(false);
            answered[0].data.clear();
            return Some(answered);
        }
        let mut trial = self.knowledge.model.clone();
        for (count, transfer) in (1..).zip(&mut answered) {
            trial.start(transfer.address(), transfer.is_read());
            transfer.header.ack = Some(true);
            let nacked = transfer.data.iter_mut().position(|byte| {
                let ack =
                    trial.write(byte.value) && trial.last_byte().rule != Some(ByteRule::LeftOpen);
                byte.ack = Some(ack);
                !ack
            });
            if let Some(last) = nacked {
                transfer.data.truncate(last + 1);
                answered.truncate(count);
                return Some(answered);
            }
        }
        None
    }
}
