//! Times as the viewer's own clock shows them. Each is given in seconds since 1970.

pub const MINUTE: f64 = 60.0;
pub const HOUR: f64 = 60.0 * MINUTE;
pub const DAY: f64 = 24.0 * HOUR;

const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The end of the year 9999. A folder may claim any time, and the system refuses the absurd ones.
const LATEST: f64 = 253_402_200_000.0;

#[allow(unsafe_code)]
fn local(time: f64) -> libc::tm {
    let seconds = time.clamp(0.0, LATEST) as _;
    // SAFETY: all zeros is a valid `tm`, and both pointers are to live values of the types that `localtime_r` takes.
    unsafe {
        let mut fields = std::mem::zeroed();
        libc::localtime_r(&seconds, &mut fields);
        fields
    }
}

/// How many seconds the local clock is ahead of UTC at that time.
pub fn offset(time: f64) -> f64 {
    local(time).tm_gmtoff as f64
}

/// `17:05`.
pub fn minute(time: f64) -> String {
    let fields = local(time);
    format!("{:02}:{:02}", fields.tm_hour, fields.tm_min)
}

/// `17:05:09`.
pub fn second(time: f64) -> String {
    format!("{}:{:02}", minute(time), local(time).tm_sec)
}

/// `23 Dec`.
pub fn day(time: f64) -> String {
    let fields = local(time);
    format!("{} {}", fields.tm_mday, MONTHS[fields.tm_mon as usize])
}

/// `17:05`, `Thu 01:20`, `23 Dec 17:05` or `23 Dec 2031`: the shortest that is clear to a reader at `now`.
pub fn moment(time: f64, now: f64) -> String {
    let fields = local(time);
    let days_away = (time - now).abs() / DAY;
    if days_away < 2.0 && fields.tm_yday == local(now).tm_yday {
        minute(time)
    } else if days_away < 3.0 {
        format!("{} {}", WEEKDAYS[fields.tm_wday as usize], minute(time))
    } else if days_away < 180.0 {
        format!("{} {}", day(time), minute(time))
    } else {
        format!("{} {}", day(time), 1900 + fields.tm_year)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moment_says_as_much_of_its_day_as_is_needed() {
        // Noon on Thursday, 1 July 2021, in whatever zone the test runs.
        let noon_in_utc = 1_625_140_800.0;
        let noon = noon_in_utc - offset(noon_in_utc);
        assert_eq!(second(noon + 309.0), "12:05:09");
        assert_eq!(moment(noon + 11.5 * HOUR, noon), "23:30");
        assert_eq!(moment(noon + 13.0 * HOUR, noon), "Fri 01:00");
        assert_eq!(moment(noon - 10.0 * DAY, noon), "21 Jun 12:00");
        assert_eq!(moment(noon + 365.0 * DAY, noon), "1 Jul 2022");
        assert!(moment(f64::INFINITY, noon).ends_with("9999"));
    }
}
