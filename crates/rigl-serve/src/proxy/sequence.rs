//! Translates sequence numbers. The real server never sees a GLX request, and it does see rigl's
//! own, so it counts differently from the client.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sender {
    Client,
    /// Its reply or error is waited for, or else dropped.
    Rigl {
        is_awaited: bool,
    },
}

/// Requests whose two numbers rise together. rigl's own have the number of the client's last.
struct Run {
    first_on_server: u64,
    first_on_client: u64,
    sender: Sender,
}

pub struct Sequences {
    sent: u64,
    /// The latest that the server has named.
    named: u64,
    /// From the run that holds `named` on.
    runs: VecDeque<Run>,
}

impl Default for Sequences {
    fn default() -> Self {
        let start = Run {
            first_on_server: 0,
            first_on_client: 0,
            sender: Sender::Client,
        };
        Self {
            sent: 0,
            named: 0,
            runs: [start].into(),
        }
    }
}

impl Sequences {
    /// Comes before each request that goes to the server.
    pub fn count(&mut self, on_client: u64, sender: Sender) {
        self.sent += 1;
        let continues = |run: &Run| {
            [run.sender, sender] == [Sender::Client; 2]
                && run.first_on_client + (self.sent - run.first_on_server) == on_client
        };
        if !self.runs.back().is_some_and(continues) {
            self.runs.push_back(Run {
                first_on_server: self.sent,
                first_on_client: on_client,
                sender,
            });
        }
    }

    /// The client's number for a message of the server's, which carries only 16 bits.
    pub fn translate(&mut self, low_bits: u16) -> (u64, Sender) {
        self.named += u64::from(low_bits.wrapping_sub(self.named as u16));
        while self
            .runs
            .get(1)
            .is_some_and(|next| next.first_on_server <= self.named)
        {
            self.runs.pop_front();
        }
        let run = &self.runs[0];
        (
            run.first_on_client + (self.named - run.first_on_server),
            run.sender,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_requests_that_were_left_out_or_added_across_a_wrap() {
        let (mut sequences, own) = (Sequences::default(), Sender::Rigl { is_awaited: true });
        (1..=65_534).for_each(|number| sequences.count(number, Sender::Client));
        // The client's next ten are GLX's, and the last of them makes rigl send two.
        (0..2).for_each(|_| sequences.count(65_544, own));
        (65_545..65_548).for_each(|number| sequences.count(number, Sender::Client));
        let translated = [0, 65_534, 65_535, 0, 1, 3].map(|it| sequences.translate(it));
        let clients = |number| (number, Sender::Client);
        assert_eq!(
            translated,
            [
                clients(0),
                clients(65_534),
                (65_544, own),
                (65_544, own),
                clients(65_545),
                clients(65_547)
            ]
        );
    }
}
