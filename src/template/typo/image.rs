//! A PNG drawn with coloured spaces.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek};
use std::iter::repeat_n;
use std::ops::Range;
use std::path::{self, Path};

use super::paint::{Paint, RESET};
use super::rgb::{RecentColors, Rgb};
use crate::text::Layer;

/// Checked against the header, before any pixel is decoded.
const MAX_FILE_PIXELS: u64 = 25_000_000;
const MAX_DRAWN_PIXELS: usize = 250_000;
const MAX_INDENT: usize = 200;
const MAX_PIXEL_SIZE: usize = 20;

/// Why an image could not be drawn.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// There is no file at this absolute path. typo-image reports this as a string, not an error.
    NotFound(String),
    Other(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::NotFound(path) => write!(f, "Image \"{path}\" not found"),
            Failure::Other(message) => f.write_str(message),
        }
    }
}

/// The options of the `~image` helper.
pub struct Options {
    /// In pixels, as is `height`.
    width: Option<usize>,
    height: Option<usize>,
    /// In columns, as is `pixel_size`.
    indent: usize,
    pixel_size: usize,
}

impl Options {
    /// `option` gives each by name: `None` if it is not set, and NaN if it is no number.
    pub fn read(option: impl Fn(&str) -> Option<f64>) -> Result<Options, Failure> {
        let whole = |name: &str, min: usize, max: usize| match option(name) {
            None => Ok(None),
            Some(n) if n.fract() == 0.0 && (min as f64..=max as f64).contains(&n) => {
                Ok(Some(n as usize))
            }
            Some(_) => Err(Failure::Other(format!(
                "the image option \"{name}\" must be a whole number from {min} to {max}"
            ))),
        };
        Ok(Options {
            width: whole("width", 1, MAX_DRAWN_PIXELS)?,
            height: whole("height", 1, MAX_DRAWN_PIXELS)?,
            indent: whole("indent", 0, MAX_INDENT)?.unwrap_or(4),
            pixel_size: whole("pixel_size", 1, MAX_PIXEL_SIZE)?.unwrap_or(2),
        })
    }

    /// A side that is not given keeps the proportions. With neither, the picture shrinks to fit.
    fn drawn_size(&self, file: Size, columns: usize) -> Size {
        let scale = |side: usize, to: usize, from: usize| {
            ((side as f64 * to as f64 / from as f64).round() as usize).max(1)
        };
        let fitting = (columns.saturating_sub(self.indent) / self.pixel_size).clamp(1, file.width);
        let for_height = self.height.map(|height| scale(file.width, height, file.height));
        let width = self.width.or(for_height).unwrap_or(fitting);
        Size { width, height: self.height.unwrap_or(scale(file.height, width, file.width)) }
    }
}

#[derive(Clone, Copy)]
struct Size {
    width: usize,
    height: usize,
}

/// Draws the file at `path` for a terminal `columns` wide. Every row ends with a newline.
pub fn draw(path: &str, options: &Options, columns: usize) -> Result<String, Failure> {
    let path = path.trim();
    let shown = path::absolute(path).map_or(path.into(), |full| full.display().to_string());
    let unusable = |cause: String| Failure::Other(format!("Image \"{shown}\" {cause}"));
    let file = open_regular_file(Path::new(path)).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Failure::NotFound(shown.clone()),
        _ => unusable(format!("cannot be read: {error}")),
    })?;
    draw_png(BufReader::new(file), options, columns).map_err(unusable)
}

/// Opening a named pipe could wait for ever, and reading a device may never end.
pub(super) fn open_regular_file(path: &Path) -> io::Result<File> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    File::open(path)
}

fn draw_png(png: impl BufRead + Seek, options: &Options, columns: usize) -> Result<String, String> {
    let invalid = |error: png::DecodingError| format!("is not a valid PNG: {error}");
    let mut decoder = png::Decoder::new(png);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);

    let (width, height) = decoder.read_header_info().map_err(invalid)?.size();
    if u64::from(width) * u64::from(height) > MAX_FILE_PIXELS {
        return Err(format!("has {width} x {height} pixels; the limit is {MAX_FILE_PIXELS}"));
    }
    let size = Size { width: width as usize, height: height as usize };
    let drawn = options.drawn_size(size, columns);
    if drawn.width.saturating_mul(drawn.height) > MAX_DRAWN_PIXELS {
        let Size { width, height } = drawn;
        return Err(format!(
            "would be drawn with {width} x {height} pixels; the limit is {MAX_DRAWN_PIXELS}"
        ));
    }

    let mut reader = decoder.read_info().map_err(invalid)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or("is too large")?];
    let channels = reader.next_frame(&mut samples).map_err(invalid)?.color_type.samples();
    Ok(Picture { samples, channels, size }.to_text(drawn, options))
}

struct Picture {
    samples: Vec<u8>,
    /// Grey or RGB, either of which may be followed by alpha.
    channels: usize,
    size: Size,
}

impl Picture {
    fn to_text(&self, drawn: Size, options: &Options) -> String {
        let mut colors = RecentColors::default();
        let mut out = String::new();
        for y in 0..drawn.height {
            out.extend(repeat_n(' ', options.indent));
            for x in 0..drawn.width {
                let xs = covered(x, drawn.width, self.size.width);
                let rgb = self.average(xs, covered(y, drawn.height, self.size.height));
                Paint::Palette(Layer::Background, colors.nearest(rgb)).open(&mut out);
                out.extend(repeat_n(' ', options.pixel_size));
                out.push_str(RESET);
            }
            out.push('\n');
        }
        out
    }

    fn average(&self, xs: Range<usize>, ys: Range<usize>) -> Rgb {
        let count = (xs.len() * ys.len()) as u64;
        let offsets = if self.channels < 3 { [0, 0, 0] } else { [0, 1, 2] };
        let mut sums = [0u64; 3];
        for y in ys {
            let row = &self.samples[y * self.size.width * self.channels..];
            for pixel in row[xs.start * self.channels..xs.end * self.channels].chunks(self.channels)
            {
                for (sum, offset) in sums.iter_mut().zip(offsets) {
                    *sum += u64::from(pixel[offset]);
                }
            }
        }
        sums.map(|sum| ((sum + count / 2) / count) as u8)
    }
}

/// Along one side, the file's pixels under drawn pixel `index`: always at least one.
fn covered(index: usize, drawn_length: usize, file_length: usize) -> Range<usize> {
    let edge = |index: usize| (index as u64 * file_length as u64 / drawn_length as u64) as usize;
    edge(index)..edge(index + 1).max(edge(index) + 1)
}

#[cfg(test)]
mod tests {
    use png::{BitDepth, ColorType};

    use super::*;

    fn encode(size: (u32, u32), color: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, size.0, size.1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == ColorType::Indexed {
            encoder.set_palette(vec![0, 0, 0, 255, 255, 255]);
        }
        encoder.write_header().unwrap().write_image_data(samples).unwrap();
        file
    }

    fn drawn(file: &[u8], set: &[(&str, f64)], columns: usize) -> Result<String, String> {
        let options = Options::read(|name| set.iter().find(|o| o.0 == name).map(|o| o.1));
        draw_png(io::Cursor::new(file), &options.map_err(|e| e.to_string())?, columns)
    }

    fn grey(size: (u32, u32), samples: &[u8]) -> Vec<u8> {
        encode(size, ColorType::Grayscale, BitDepth::Eight, samples)
    }

    #[test]
    fn reads_every_colour_type() {
        let black_then_white: [(_, _, &[u8]); 6] = [
            (ColorType::Grayscale, BitDepth::One, &[0b0100_0000]),
            (ColorType::Grayscale, BitDepth::Sixteen, &[0, 0, 255, 255]),
            (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0, 255, 255, 0]),
            (ColorType::Indexed, BitDepth::Eight, &[0, 1]),
            (ColorType::Rgb, BitDepth::Eight, &[0, 0, 0, 255, 255, 255]),
            (ColorType::Rgba, BitDepth::Eight, &[0, 0, 0, 255, 255, 255, 255, 0]),
        ];
        for (color, depth, samples) in black_then_white {
            let text = drawn(&encode((2, 1), color, depth, samples), &[], 80).unwrap();
            assert_eq!(text, "    \x1b[48;5;00m  \x1b[0m\x1b[48;5;15m  \x1b[0m\n", "{color:?}");
        }
    }

    #[test]
    fn scales_to_the_options_or_the_terminal() {
        let file = grey((40, 20), &[0; 800]);
        let size = |set, columns| {
            let text = drawn(&file, set, columns).unwrap();
            (text.lines().next().unwrap().matches(RESET).count(), text.lines().count())
        };
        assert_eq!(size(&[], 200), (40, 20));
        assert_eq!(size(&[], 24), (10, 5));
        assert_eq!(size(&[], 0), (1, 1));
        assert_eq!(size(&[("indent", 0.0), ("pixel_size", 1.0)], 24), (24, 12));
        assert_eq!(size(&[("width", 80.0)], 24), (80, 40));
        assert_eq!(size(&[("height", 3.0)], 24), (6, 3));
        assert_eq!(size(&[("width", 3.0), ("height", 7.0)], 24), (3, 7));
    }

    #[test]
    fn averages_when_it_shrinks() {
        let text = drawn(&grey((2, 2), &[0, 255, 255, 0]), &[("width", 1.0)], 80).unwrap();
        assert_eq!(text, "    \x1b[48;5;08m  \x1b[0m\n");
    }

    #[test]
    fn refuses_bad_options() {
        let file = grey((1, 1), &[0]);
        for width in [0.0, -1.0, 1.5, f64::NAN, f64::INFINITY] {
            assert!(drawn(&file, &[("width", width)], 80).unwrap_err().contains("\"width\" must"));
        }
        assert!(drawn(&file, &[("width", 501.0)], 80).unwrap_err().contains("501 x 501"));
    }

    #[test]
    fn refuses_a_file_cut_short() {
        let file = grey((4, 4), &[7; 16]);
        // The last 20 bytes are checksums and the end marker.
        for length in 0..file.len() - 20 {
            assert!(drawn(&file[..length], &[], 80).unwrap_err().contains("not a valid PNG"));
        }
    }
}
