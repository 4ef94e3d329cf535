//! A walker in the little memory that a checkpoint may take, since the index keeps one a chunk.

use super::{Frame, Walker};

/// A [`Walker`] with its frames packed into bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PackedWalker {
    /// It has no frames.
    rest: Walker,
    /// For each frame: whether it is an object, its start, its index, its key's length and its key.
    frames: Box<[u8]>,
}

impl PackedWalker {
    pub fn new(walker: Walker) -> PackedWalker {
        let mut frames = Vec::new();
        for frame in &walker.frames {
            frames.push(u8::from(frame.is_object));
            frames.extend(frame.start.to_le_bytes());
            frames.extend(frame.index.to_le_bytes());
            frames.push(frame.key.len() as u8);
            frames.extend(&frame.key);
        }
        PackedWalker { rest: Walker { frames: Vec::new(), ..walker }, frames: frames[..].into() }
    }

    pub fn resume(&self) -> Walker {
        let mut bytes = &self.frames[..];
        let next_frame = || {
            let is_object = *bytes.split_off_first()? == 1;
            let start = u64::from_le_bytes(*bytes.split_off(..8)?.first_chunk()?);
            let index = u64::from_le_bytes(*bytes.split_off(..8)?.first_chunk()?);
            let key_len = *bytes.split_off_first()?;
            let key = bytes.split_off(..key_len.into())?;
            Some(Frame { is_object, start, index, key: key.into(), fresh_key: None })
        };
        Walker { frames: std::iter::from_fn(next_frame).collect(), ..self.rest.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walker_resumes_as_it_was_packed() {
        let source = format!(r#"{{"a":[1,2,{{"":{{"{}":["cut"#, "é".repeat(300));
        for len in 0..=source.len() {
            let mut walker = Walker::default();
            walker.walk(&source.as_bytes()[..len], false, &mut ());
            assert_eq!(PackedWalker::new(walker.clone()).resume(), walker);
        }
    }
}
