//! The fields of a line in a web server's access log.

use std::net::{IpAddr, SocketAddr};
use std::ops::Range;

use super::pairs::quoted;
use crate::format::record::level::Level;
use crate::text::scan;

/// A quoted request and the status after it, as in `"GET / HTTP/1.1" 200`.
pub struct Request {
    /// Without its quotes.
    pub text: Range<usize>,
    pub status: Range<usize>,
}

impl Request {
    /// The fields that [`Request::field`] knows.
    pub const FIELDS: [&str; 8] =
        ["client", "method", "path", "query", "status", "bytes", "referer", "agent"];

    /// Finds the request in a line whose time ends at `time_end`.
    pub fn find(line: &[u8], time_end: usize) -> Option<Request> {
        let start = time_end + scan::find_any(&line[time_end..], b"\"")?;
        let text = quoted(line, start)?;
        let has_method = method(&line[text.clone()]).is_some();
        // Right after the time, a server logs whatever it was sent.
        if !has_method && line[time_end..start] != *b"] " {
            return None;
        }
        let is_status = |at: usize| matches!(line.get(at..), Some([b'1'..=b'5', b'0'..=b'9', b'0'..=b'9', rest @ ..]) if matches!(rest, [] | [b' ' | b'\t', ..]));
        // Amazon's load balancers write two statuses and two sizes before the request.
        let earlier = || {
            let at = memchr::memrchr_iter(b' ', &line[..start]).nth(4)? + 1;
            let are_numbers = line[at..start].iter().all(|byte| b" -0123456789".contains(byte));
            (are_numbers && is_status(at)).then_some(at)
        };
        // HAProxy writes it after five timers: `0/0/1/2/3 200`.
        let after_timers = || {
            let is_after_timers = |&at: &usize| {
                let word = line[..at - 1].rsplit(|&byte| byte == b' ').next().unwrap_or_default();
                word.iter().all(|byte| b"/+-0123456789".contains(byte))
                    && word.iter().filter(|&&byte| byte == b'/').count() == 4
            };
            let words = memchr::memchr_iter(b' ', &line[..start]).map(|blank| blank + 1);
            words.filter(|&at| is_status(at)).find(is_after_timers)
        };
        let status =
            if is_status(text.end + 2) { text.end + 2 } else { earlier().or_else(after_timers)? };
        Some(Request { text, status: status..status + 3 })
    }

    pub fn level(&self, line: &[u8]) -> Level {
        Level::from_http_status(u32::from(line[self.status.start] - b'0') * 100)
    }

    pub fn field<'a>(&self, line: &'a str, name: &str) -> Option<&'a str> {
        let text = &line[self.text.clone()];
        let method = method(text.as_bytes()).map(|len| &text[..len]);
        let target = || {
            let rest = &text[method?.len() + 1..];
            Some(rest.rsplit_once(" HTTP/").map_or(rest, |(target, _)| target))
        };
        let after = if self.status.start > self.text.end { &line[self.status.end..] } else { "" };
        let header = |index: usize| {
            let mut range = 0..0;
            for _ in 0..=index {
                let start = range.end + 1 + after.get(range.end + 1..)?.find('"')?;
                range = quoted(after.as_bytes(), start)?;
            }
            Some(&after[range])
        };
        match name {
            "client" => client(&line[..self.text.start]),
            "method" => method,
            "path" => target()?.split('?').next(),
            "query" => Some(target()?.split_once('?')?.1),
            "status" => Some(&line[self.status.clone()]),
            "bytes" => after.split_ascii_whitespace().next().filter(|n| n.parse::<u64>().is_ok()),
            "referer" => header(0),
            "agent" => header(1),
            _ => None,
        }
    }
}

/// The length of the method that starts a request, if a path or a URL follows it.
fn method(request: &[u8]) -> Option<usize> {
    let len = request.iter().take_while(|byte| byte.is_ascii_uppercase()).count();
    let has_target =
        matches!(request[len..], [b' ', b'/' | b'*', ..]) || request[len..].starts_with(b" http");
    (len >= 3 && has_target || request.starts_with(b"CONNECT ")).then_some(len)
}

/// The first IP address before the request. Otherwise, the host that the common format has third
/// before the time.
fn client(before: &str) -> Option<&str> {
    fn address(word: &str) -> Option<&str> {
        let word = word.trim_end_matches(',');
        if word.parse::<SocketAddr>().is_ok() {
            return Some(word.rsplit_once(':')?.0.trim_matches(['[', ']']));
        }
        word.parse::<IpAddr>().is_ok().then_some(word)
    }
    let host = || before.rsplit_once(" [")?.0.split(' ').rev().nth(2);
    before.split_ascii_whitespace().find_map(address).or_else(host)
}
