//! A template filled from JSON data, with the three plugins loaded.

use std::borrow::Cow;

use serde_json::Value;

use super::paint::{Paint, Scope};
use super::plan::{Call, Host, Input, Operand, Part, plan};
use super::rgb::RecentColors;
use super::{Error, ascii, image, json};
use crate::text::Layer;
use crate::text::visible::defuse;

/// Renders a template. Images and large letters are fitted to `columns`, and control characters in
/// values are escaped.
pub fn fill(source: &str, data: &Value, columns: usize) -> Result<String, Error> {
    let parts = plan(source, &Data(data))?;
    Filler { source, columns, colors: RecentColors::default() }.join(parts, 0)
}

type Found<'a> = Cow<'a, Value>;

#[derive(Clone, Copy)]
enum Plugin {
    Rgb(Layer),
    Image,
    Ascii,
}

impl Plugin {
    fn from_name(name: &str) -> Option<Plugin> {
        match name {
            "rgb" => Some(Plugin::Rgb(Layer::Foreground)),
            "bg.rgb" => Some(Plugin::Rgb(Layer::Background)),
            "~image" => Some(Plugin::Image),
            "ascii" => Some(Plugin::Ascii),
            _ => None,
        }
    }
}

struct Data<'a>(&'a Value);

impl<'a> Host for Data<'a> {
    type Value = Found<'a>;
    type Error = Error;

    fn lookup(&self, path: &str) -> Result<Option<Found<'a>>, Error> {
        Ok(json::lookup(self.0, path))
    }

    fn write(&self, value: &Found, out: &mut String) -> Result<(), Error> {
        out.push_str(&defuse(&json::text(value)));
        Ok(())
    }

    fn has_helper(&self, name: &str) -> Result<bool, Error> {
        Ok(Plugin::from_name(name).is_some())
    }
}

struct Filler<'a> {
    source: &'a str,
    columns: usize,
    colors: RecentColors,
}

impl Filler<'_> {
    /// Recurses once for each level of blocks, which `plan` limits.
    fn join(&mut self, parts: Vec<Part<Found>>, bytes_before: usize) -> Result<String, Error> {
        let mut out = String::new();
        for part in parts {
            let job = match part {
                Part::Text(text) => {
                    out.push_str(&text);
                    continue;
                }
                Part::Job(job) => job,
            };
            let bytes_before = bytes_before + out.len();
            let (mut text, scope) = match job.input {
                Input::Tag(operand) => (operand_text(&operand), Scope::Tag),
                Input::Block(inside) => (self.join(inside, bytes_before)?, Scope::Block),
            };
            for call in &job.calls {
                text = self
                    .call(call, &text, scope)
                    .map_err(|message| Error::at(self.source, job.byte_offset, &message))?;
            }
            Error::check_size(bytes_before + text.len(), self.source, job.byte_offset)?;
            out.push_str(&text);
        }
        Ok(out)
    }

    fn call(&mut self, call: &Call<Found>, text: &str, scope: Scope) -> Result<String, String> {
        let data = || call.data.as_ref().map(operand_text).unwrap_or_default();
        match Plugin::from_name(&call.name) {
            Some(Plugin::Rgb(layer)) => {
                let paint = self.colors.paint(&data(), layer);
                Ok(paint.map_or_else(|| text.into(), |paint| paint.apply(text, scope)))
            }
            Some(Plugin::Ascii) => ascii::draw(text, &data(), self.columns),
            Some(Plugin::Image) => image::Options::read(|name| image_option(call, name))
                .and_then(|options| image::draw(text, &options, self.columns))
                .map_err(|failure| failure.to_string()),
            None => Paint::builtin(&call.name)
                .map(|paint| paint.apply(text, scope))
                .ok_or_else(|| format!("unknown helper \"{}\"", call.name)),
        }
    }
}

fn operand_text(operand: &Operand<Found>) -> String {
    match operand {
        Operand::Found(value) => defuse(&json::text(value)).into_owned(),
        Operand::Literal(text) => text.clone(),
    }
}

fn image_option(call: &Call<Found>, name: &str) -> Option<f64> {
    let Some(Operand::Found(options)) = &call.data else { return None };
    let option = options.get(name).filter(|option| !option.is_null())?;
    Some(json::text(option).parse().unwrap_or(f64::NAN))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::paint::strip;
    use super::*;

    fn failure(source: &str) -> String {
        fill(source, &json!({}), 80).unwrap_err().to_string()
    }

    #[test]
    fn gives_the_recorded_results() {
        let cases: Vec<Value> =
            serde_json::from_str(include_str!("../../../__test__/cases/typo.json")).unwrap();
        // Escape codes in values act under Node, but are escaped here.
        for case in cases.iter().filter(|case| !case["values"].to_string().contains("\\u001b")) {
            let text = fill(case["template"].as_str().unwrap(), &case["values"], 80).unwrap();
            let text = if case["clean"] == true { strip(&text) } else { text };
            assert_eq!(text, case["expected"], "{}", case["name"]);
        }
    }

    #[test]
    fn values_stay_text() {
        let data = json!({"v": "\x1b[2J{{red x}}{/bold}", "list": ["\x1b[1m"]});
        let text = fill("{{v}} {{rgb:#000 list}} {#bold}{{v}}{/bold}", &data, 80).unwrap();
        let shown = "^[[2J{{red x}}{/bold}";
        assert_eq!(text, format!("{shown} \x1b[38;5;00m^[[1m\x1b[0m \x1b[1m{shown}\x1b[0m"));
    }

    #[test]
    fn blocks_nest_around_plugins() {
        let text = fill("{#bold}a{#rgb:c}b{{red c.d}}e{/rgb}f{/bold}", &json!({"c": "fff"}), 80);
        let wanted = "<1ma<38;5;15mb<31mc.d<0m<1m<38;5;15me<0m<1mf<0m";
        assert_eq!(text.unwrap(), wanted.replace('<', "\x1b["));
    }

    #[test]
    fn errors_have_a_place() {
        assert_eq!(failure("ok\né {{red|nope\x07 x}}"), "2:3: unknown helper \"nope^G\"");
        assert_eq!(failure("{#red}\n{{red||bold x}}{/red}"), "2:1: unknown helper \"\"");
        assert!(failure(" {{~image absent.png}}").starts_with("1:2: Image \""));
        assert!(failure("{{red|ascii x}}").ends_with("apply styles after ascii"));
    }

    #[test]
    fn refuses_templates_past_the_limits() {
        let nested = |depth| "{#rgb}".repeat(depth) + "x" + &"{/rgb}".repeat(depth);
        assert_eq!(fill(&nested(64), &Value::Null, 80).unwrap(), "x");
        assert_eq!(failure(&nested(100_000)), "1:385: blocks are nested more than 64 deep");

        let chain = |length| format!("{{{{{} x}}}}", vec!["rgb"; length].join("|"));
        assert_eq!(fill(&chain(64), &Value::Null, 80).unwrap(), "x");
        assert_eq!(failure(&chain(65)), "1:1: a tag has more than 64 helpers");

        let error = fill(&"{{v}}".repeat(10_000), &json!({"v": "x".repeat(1 << 20)}), 80);
        assert_eq!(
            error.unwrap_err().to_string(),
            "1:1281: the result is over the limit of 256 MiB"
        );
    }
}
