//! A limit on what is sent to a terminal whose user only watches.
//!
//! After a frame that no key asked for, the next frame waits for as long as those bytes take at a fixed rate. For
//! example, a frame of 3,000 bytes is followed by a pause of two seconds. So the limit holds for any screen and any
//! size of window: large frames are drawn less often.

use std::time::{Duration, Instant};

const BYTES_A_SECOND: f64 = 1500.0;

/// Frames this soon after a key answer that key, and are never held back.
const ANSWER_TIME: Duration = Duration::from_secs(1);

pub struct RateLimit {
    answering_until: Instant,
    next_frame: Instant,
}

impl RateLimit {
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
        let mut limit = RateLimit::new(start);
        limit.sent(30_000, start);
        assert_eq!(limit.delay(start), None);

        let later = start + Duration::from_secs(5);
        limit.sent(3000, later);
        assert_eq!(limit.delay(later), Some(Duration::from_secs(2)));
        limit.user_acted(later);
        assert_eq!(limit.delay(later), None);
    }
}
