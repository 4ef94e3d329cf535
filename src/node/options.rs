//! The API's options. JavaScript has checked their types; their values are checked here.

use napi::{Error, Result, Status};
use napi_derive::napi;

use crate::app::{ColorChoice, MAX_WIDTH, Options};
use crate::format::MAX_TAB_STOP;
use crate::layout::Wrap;
use crate::source::encoding_named;
use crate::viewer::{Keymap, Start};

#[napi(object, object_to_js = false)]
pub struct GivenOptions {
    pub format: Option<String>,
    pub encoding: Option<String>,
    pub tabs: Option<f64>,
    pub wrap: Option<String>,
    pub width: Option<f64>,
    pub color: Option<String>,
    pub patterns: Option<bool>,
    pub line_numbers: Option<bool>,
    pub frame: Option<bool>,
    pub centered: Option<bool>,
    pub keys: Option<String>,
    pub follow: Option<bool>,
    pub watch: Option<bool>,
    pub print: Option<bool>,
    pub quit_if_one_screen: Option<bool>,
    pub line: Option<f64>,
    pub search: Option<String>,
}

/// JavaScript turns this status into a TypeError.
fn invalid(message: String) -> Error {
    Error::new(Status::InvalidArg, message)
}

fn one_of<T: Copy>(
    option: &str,
    given: Option<String>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>> {
    let Some(given) = given else { return Ok(None) };
    let names = || all.iter().map(|&value| name(value)).collect::<Vec<_>>().join(", ");
    let chosen = all.iter().copied().find(|&value| name(value) == given);
    chosen.map(Some).ok_or_else(|| {
        invalid(format!("option {option} must be one of {}, not {given:?}", names()))
    })
}

fn whole_number(option: &str, given: Option<f64>, max: usize) -> Result<Option<usize>> {
    match given {
        Some(number) if number.fract() != 0.0 || !(1.0..=max as f64).contains(&number) => {
            Err(invalid(format!(
                "option {option} must be a whole number from 1 to {max}, not {number}"
            )))
        }
        _ => Ok(given.map(|number| number as usize)),
    }
}

impl GivenOptions {
    pub fn checked(self) -> Result<Options> {
        const MAX_SAFE_INTEGER: usize = (1 << 53) - 1;
        let line =
            whole_number("line", self.line, MAX_SAFE_INTEGER)?.map(|line| Start::Line(line as u64));
        Ok(Options {
            format: self.format.map(|name| name.parse()).transpose().map_err(invalid)?,
            encoding: self
                .encoding
                .map(|label| encoding_named(&label))
                .transpose()
                .map_err(invalid)?,
            tabs: whole_number("tabs", self.tabs, MAX_TAB_STOP)?,
            wrap: one_of("wrap", self.wrap, &Wrap::ALL, Wrap::name)?,
            width: whole_number("width", self.width, MAX_WIDTH)?,
            color: one_of("color", self.color, &ColorChoice::ALL, ColorChoice::name)?
                .unwrap_or_default(),
            keys: one_of("keys", self.keys, &Keymap::ALL, Keymap::name)?.unwrap_or_default(),
            patterns: self.patterns == Some(true),
            line_numbers: self.line_numbers == Some(true),
            is_frameless: self.frame == Some(false),
            is_centered: self.centered != Some(false),
            follow: self.follow == Some(true),
            watch: self.watch == Some(true),
            print: self.print == Some(true),
            quit_if_one_screen: self.quit_if_one_screen == Some(true),
            start: self.search.filter(|text| !text.is_empty()).map(Start::Match).or(line),
        })
    }
}
