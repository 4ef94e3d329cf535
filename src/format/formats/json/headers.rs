//! The status lines and headers that `curl -i` prints before the body of a reply.

/// Whether `line` is like `HTTP/1.1 200 OK`.
fn is_status_line(line: &[u8]) -> bool {
    let mut words = line.trim_ascii_end().split(|&byte| byte == b' ');
    let is_code = |word: &[u8]| word.len() == 3 && word.iter().all(u8::is_ascii_digit);
    words.next().is_some_and(|word| word.starts_with(b"HTTP/")) && words.next().is_some_and(is_code)
}

/// The length of the header blocks that start `head`, each with the blank line after it. A redirect
/// or a proxy adds a block.
pub fn headers_len(head: &[u8]) -> usize {
    let mut len = 0;
    let mut end = 0;
    for line in head.split_inclusive(|&byte| byte == b'\n') {
        if end == len && !is_status_line(line) {
            break;
        }
        end += line.len();
        if matches!(line, b"\n" | b"\r\n") {
            len = end;
        }
    }
    len
}
