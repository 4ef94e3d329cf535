//! Properties that show only in documents of several chunks.

use super::*;

#[test]
fn a_cut_line_wraps_as_if_it_were_whole() {
    for_seeds(6, |rng| {
        let parts = [
            "word ",
            "x",
            "界",
            "e\u{301}",
            "👩‍👩‍👧",
            "\x1b[31m",
            "\x1b[0m",
            "@{c.fg.blue, \"b\"}@",
            " ```code``` ",
        ];
        let text = format!("first\n{}\nlast", compose(rng, &[&parts], 60_000));
        let parser = Parser::new([FormatId::DOKY, FormatId::TEXT][rng.usize(..2)]);
        let layout = Layout { width: rng.usize(40..120), ..any_layout(rng) };
        let cut = parse_chunks(&parser, text.as_bytes(), Some(32 << 10));
        assert!(cut.len() > 3);
        let whole = rows(&parse_chunks(&parser, text.as_bytes(), None), &layout, Palette::Full);
        let cut = rows(&cut, &layout, Palette::Full);
        let difference =
            (0..whole.len().max(cut.len())).find(|&row| whole.get(row) != cut.get(row));
        assert_eq!(difference.map(|row| (whole.get(row), cut.get(row))), None);
        let unwrapped = Layout { wrap: Wrap::None, ..layout };
        assert_eq!(print(&parser, text.as_bytes(), &unwrapped, false).lines().count(), 3);
    });
}

#[test]
fn scans_on_all_cores_agree_with_one_plain_pass() {
    for_seeds(2, |rng| {
        let parser = Parser::new(if rng.get_seed() == 0 { FormatId::DOKY } else { FormatId::TEXT });
        let text = compose(rng, &[PROSE, PROSE, DOKY], 300_000);
        let layout = Layout { width: 60, ..any_layout(rng) };
        let whole = parse_chunks(&parser, text.as_bytes(), None);
        let expected = rows(&whole, &layout, Palette::Bare);
        let printed = print(&parser, text.as_bytes(), &layout, false);
        assert!(printed.lines().map(str::trim_end).eq(expected.iter().map(|row| row.trim_end())));

        let mut pages = Pages::new(document(&parser, text.as_bytes()), false, None, layout);
        let mut search =
            Search::new(SearchTarget::Text(smart_pattern(r"word\s*a", false).unwrap()));
        let course = Some((u64::MAX, Direction::Backward));
        while search.scan(&mut pages, course) | pages.count_rows(false) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        assert_eq!(
            pages.row_total(),
            (expected.len() as u64 + u64::from(text.ends_with('\n')), true)
        );
        let pattern = regex::Regex::new("word *a").unwrap();
        assert_eq!(
            search.count_before(&mut pages, TextPos::END),
            Some(pattern.find_iter(whole[0].text.as_str()).count() as u64)
        );
    });
}

/// Lines of every length around the limits, some underlined and some redrawn.
fn awkward_lines(rng: &mut Rng) -> String {
    let line = |_| match rng.u8(..12) {
        0 => "界 word ".repeat(rng.usize(..40_000)) + "\n",
        1 => (0..rng.usize(..30_000)).map(|n| format!("{n} of many\r")).collect::<String>() + "\n",
        2 => "Title\n=====\n".repeat(rng.usize(..9000)),
        _ => compose(rng, &[PROSE], 3000),
    };
    (0..16).map(line).collect()
}

#[test]
fn seeking_finds_the_chunks_that_reading_through_does() {
    for_seeds(6, |rng| {
        let (text, parser) = (awkward_lines(rng), Parser::new(FormatId::TEXT));
        let (read, sought) =
            (document(&parser, text.as_bytes()), document(&parser, text.as_bytes()));
        let bounds =
            |chunk: &Chunk| Ok((chunk.start.offset, chunk.start.overlap, chunk.bytes.len()));
        let (mut expected, scanned) = (Vec::new(), Mutex::new(Vec::new()));
        chunks::parallel_scan::ParallelScan::whole(&read).run(bounds, |chunk| {
            expected.push(chunk);
            std::ops::ControlFlow::Continue(())
        });
        chunks::parallel_scan::ParallelScan::whole(&sought)
            .run_unordered(bounds, |chunk| lock(&scanned).push(chunk));
        lock(&scanned).sort();
        assert_eq!(*lock(&scanned), expected);
        for _ in 0..20 {
            let (offset, arrived) = (rng.u64(..=text.len() as u64), text.len() as u64);
            let around = |d: &Document| d.start_around(offset, arrived).unwrap().unwrap().offset;
            assert_eq!(around(&sought), around(&read));
        }
        assert_eq!(sought.frontier().offset, 0, "seeking read through");
    });
}

#[test]
fn long_lines_are_shown_searched_and_filtered_as_short_ones_are() {
    for_seeds(2, |rng| {
        let (text, parser) = (awkward_lines(rng) + "\nend", Parser::new(FormatId::TEXT));
        let layout = Layout { width: 70, wrap: Wrap::Word };
        let whole = parse_chunks(&parser, text.as_bytes(), None);
        let printed = print(&parser, text.as_bytes(), &layout, false);
        let expected = rows(&whole, &layout, Palette::Bare);
        assert!(printed.lines().map(str::trim_end).eq(expected.iter().map(|row| row.trim_end())));

        for pattern in ["^界", r"\bord", "d $", "(界 word )+", "many$"] {
            let filter = Filter::parse(&[pattern.into()], Case::Smart).unwrap();
            let pattern = smart_pattern(pattern, false).unwrap();
            let lines = whole[0].text.as_str().lines();
            let count = lines.clone().map(|line| pattern.find_iter(line).count() as u64).sum();
            let kept: String =
                lines.filter(|l| pattern.is_match(l)).flat_map(|l| [l, "\n"]).collect();
            let kept = rows(&parse_chunks(&parser, kept.as_bytes(), None), &layout, Palette::Bare);

            let mut pages = Pages::new(document(&parser, text.as_bytes()), false, filter, layout);
            let mut search = Search::new(SearchTarget::Text(pattern.clone()));
            while search.scan(&mut pages, None) || pages.count_rows(false) {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            assert_eq!(search.count_before(&mut pages, TextPos::END), Some(count), "{pattern}");
            assert_eq!(pages.row_total(), (kept.len() as u64, true), "{pattern}");
        }
    });
}
