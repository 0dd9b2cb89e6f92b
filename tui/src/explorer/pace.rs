//! A limit on what is sent to a terminal whose user only watches.
//!
//! Each frame that no key asked for is paid off at a fixed rate before the next is drawn. So the limit holds for any
//! screen and any size of window: where frames are large, they come more seldom.

use std::time::{Duration, Instant};

const BYTES_A_SECOND: f64 = 1500.0;

/// Frames this soon after a key answer that key, and are never held back.
const ANSWER_TIME: Duration = Duration::from_secs(1);

pub struct Pace {
    answering_until: Instant,
    next_frame: Instant,
}

impl Pace {
    pub fn new(now: Instant) -> Self {
        Self { answering_until: now + ANSWER_TIME, next_frame: now }
    }

    pub fn user_acted(&mut self, now: Instant) {
        *self = Self::new(now);
    }

    pub fn sent(&mut self, bytes: usize, now: Instant) {
        if now > self.answering_until {
            self.next_frame = now + Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND);
        }
    }

    /// How long the next frame must wait, if at all.
    pub fn delay(&self, now: Instant) -> Option<Duration> {
        (now < self.next_frame).then(|| self.next_frame - now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_frames_that_no_key_asked_for_are_held_back() {
        let start = Instant::now();
        let mut pace = Pace::new(start);
        pace.sent(30_000, start);
        assert_eq!(pace.delay(start), None);

        let later = start + Duration::from_secs(5);
        pace.sent(3000, later);
        assert_eq!(pace.delay(later), Some(Duration::from_secs(2)));
        pace.user_acted(later);
        assert_eq!(pace.delay(later), None);
    }
}
