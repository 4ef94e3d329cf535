use super::*;
use crate::text::theme::Rgb;
use Key::*;

/// The events of reads that each come so many milliseconds after the one before, and of a long pause.
fn decode(reads: &[(u64, &[u8])]) -> Vec<Event> {
    let (mut decoder, mut now) = (Decoder::default(), Instant::now());
    for &(pause, bytes) in reads {
        now += Duration::from_millis(pause);
        decoder.feed(&[], now);
        decoder.feed(bytes, now);
    }
    decoder.feed(&[], now + REST_WAIT);
    assert_eq!(decoder.deadline(), None);
    decoder.events.into_iter().map(|(event, _)| event).collect()
}

fn keys(keys: &[Key]) -> Vec<Event> {
    keys.iter().copied().map(Event::Key).collect()
}

#[test]
fn keys_are_known_in_each_dialect() {
    for (sent, key) in [
        ("\x1b[A \x1bOA \x1b[1;5A \x1bO2A", Up),
        ("\x1b[H \x1bOH \x1b[1~ \x1b[7~ \x1b[7$", Home),
        ("\x1b[F \x1b[4~ \x1b[8^", End),
        ("\x1b[6~ \x1b[6;2~", PageDown),
        ("\x1bOP \x1b[11~ \x1b[[A", Function(1)),
        ("\x1b[24~", Function(12)),
        ("\r \n \x1bOM \x1b[13u", Enter),
        ("\x7f \x08", Backspace),
        ("\x03 \x1b[99;5u", Ctrl('c')),
        ("\x1b[Z", BackTab),
        ("5 \x1bOu", Char('5')),
        ("界", Char('界')),
        ("\x1b", Esc),
    ] {
        for bytes in sent.split(' ') {
            assert_eq!(decode(&[(0, bytes.as_bytes())]), keys(&[key]), "{bytes:?}");
        }
    }
}

#[test]
fn replies_are_no_part_of_what_was_typed_however_they_are_split() {
    let sent =
        b"a\x1b[?1007;2$y\x1b[B\x1b]11;rgb:0/0/0\x07\x1b[<64;1;1M\x1b[?62;4c\x1b[200~b\x1b[201~";
    for size in 1..=sent.len() {
        let mut decoder = Decoder::default();
        for piece in sent.chunks(size) {
            decoder.feed(piece, Instant::now());
        }
        let typed: Vec<u8> = decoder.events.into_iter().flat_map(|(_, bytes)| bytes).collect();
        assert_eq!(typed, b"a\x1b[Bb");
        assert_eq!(
            decoder.replies,
            [
                Reply::Mode { number: 1007, value: 2 },
                Reply::Background(Rgb::BLACK),
                Reply::DeviceAttributes
            ]
        );
    }
}

#[test]
fn what_is_no_key_is_swallowed_whole() {
    let unknown: [&[u8]; 11] = [
        b"\x1b[E",
        b"\x1b[I",
        b"\x1b[1;40R",
        b"\x1b[?62;4c",
        b"\x1b[?2026;2$y",
        b"\x1b[<0;3;4M\x1b[<0;3;4m",
        b"\x1b[M qq",
        b"\x1b]11;rgb:00/00/00\x07",
        b"\x1bP>|tmux 3.3a\x1b\\",
        b"\x1b[99999999999999999999~",
        b"\xff\xe7\x95",
    ];
    for bytes in unknown {
        assert_eq!(decode(&[(0, &[bytes, b"x"].concat())]), keys(&[Char('x')]), "{bytes:?}");
    }
}

#[test]
fn the_wheel_is_read_from_mouse_reports() {
    let events = decode(&[(0, b"\x1b[<64;10;5M\x1b[<81;300;5M\x1b[Ma!!")]);
    assert_eq!(events, [Event::Wheel(Up), Event::Wheel(Down), Event::Wheel(Down)]);
}

#[test]
fn time_tells_esc_from_the_start_of_a_sequence() {
    assert_eq!(decode(&[(0, b"\x1b"), (12, b"[B")]), keys(&[Down]));
    assert_eq!(decode(&[(0, b"\x1b"), (200, b"[B")]), keys(&[Esc, Down]));
    assert_eq!(decode(&[(0, b"\x1b"), (50, b"["), (50, b"B")]), keys(&[Esc, Char('['), Char('B')]));
    assert_eq!(decode(&[(0, b"\x1b["), (50, b"q")]), keys(&[Char('q')]));
    assert_eq!(decode(&[(0, b"\x1bO")]), keys(&[Esc, Char('O')]));
    assert_eq!(decode(&[(0, b"\x1b[6"), (200, b"~")]), keys(&[PageDown]));
    assert_eq!(decode(&[(0, b"\x1bq\x1b\x1b[A")]), keys(&[Esc, Char('q'), Esc, Up]));
}

#[test]
fn ctrl_c_breaks_off_a_sequence() {
    for start in ["\x1b[1;", "\x1b]11;rgb"] {
        assert_eq!(decode(&[(0, start.as_bytes()), (0, b"\x03")]), keys(&[Ctrl('c')]));
    }
}

#[test]
fn a_paste_is_text_even_if_its_end_never_comes() {
    let expected = [Event::Paste("q\x1b[Aé".into()), Event::Key(Char('x'))];
    assert_eq!(decode(&[(0, "\x1b[200~q\x1b[Aé\x1b[201~x".as_bytes())]), expected);
    assert_eq!(decode(&[(0, "\x1b[200~q\x1b[Aé".as_bytes()), (500, b"x")]), expected);
}

#[test]
fn any_bytes_decode_alike_however_they_are_split_and_keys_work_afterwards() {
    let parts =
        "\x1b \x1b[ \x1bO \x1b]1 \x1b\\ \x1b[200~ \x1b[201~ \x1b[< [ 6 64 ; $ ~ M A q \x07 界";
    let parts: Vec<&[u8]> = parts.split(' ').map(str::as_bytes).chain([&b"\xe7"[..]]).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let bytes: Vec<u8> =
            (0..rng.usize(..12)).flat_map(|_| parts[rng.usize(..parts.len())]).copied().collect();
        let then_q = (500, &b"q"[..]);
        let whole = decode(&[(0, &bytes), then_q]);
        let split: Vec<_> =
            bytes.chunks(rng.usize(1..4)).map(|read| (1, read)).chain([then_q]).collect();
        assert_eq!(decode(&split), whole, "{bytes:?}");
        assert_eq!(whole.last(), Some(&Event::Key(Char('q'))), "{bytes:?}");
    }
}
