//! How far the scrolling keys go. As in less, a count before some of them sets that for later too.

use super::action::Distance;
use super::keys::Keymap;
use crate::document::Direction;
use crate::layout::Wrap;
use crate::viewer::ViewOptions;
use crate::viewer::tabs::Tabs;

/// The distances that counts have set, and the wrap mode that scrolling sideways has suspended.
#[derive(Default)]
pub struct Scrolling {
    half_screen: Option<usize>,
    screen: Option<usize>,
    sideways: Option<usize>,
    suspended_wrap: Option<Wrap>,
}

impl Scrolling {
    /// Scrolls by `count` rows if there is a count, and else by `distance`.
    pub fn scroll(
        &mut self,
        tabs: &mut Tabs,
        direction: Direction,
        distance: Distance,
        count: Option<usize>,
    ) {
        match distance {
            Distance::HalfScreen => self.half_screen = count.or(self.half_screen),
            Distance::Window => self.screen = count.or(self.screen),
            _ => {}
        }
        let window = tabs.options().pager.window.and_then(|window| window.cells(tabs.size().rows));
        let pane = tabs.pane_mut();
        let remembered = match distance {
            Distance::HalfScreen => self.half_screen,
            Distance::Screen | Distance::Window => self.screen.or(window),
            Distance::Row | Distance::ManyRows => None,
        };
        let rows = count.or(remembered).unwrap_or(distance.rows(pane.viewport().height()));
        if distance == Distance::Row {
            pane.move_cursor(direction, rows);
        } else {
            pane.scroll(direction, rows);
        }
    }

    /// Scrolls sideways. With less's keys, lines are unwrapped for as long as they are scrolled.
    pub fn pan(
        &mut self,
        tabs: &mut Tabs,
        direction: Direction,
        count: Option<usize>,
        keymap: Keymap,
    ) -> Result<(), String> {
        self.sideways = count.or(self.sideways);
        let is_text = !tabs.pane().is_table();
        if is_text && tabs.options().wrap != Wrap::None {
            if keymap != Keymap::Less {
                return Err("Lines are wrapped; w changes that".into());
            }
            self.suspended_wrap = Some(tabs.options().wrap);
            tabs.options_mut().wrap = Wrap::None;
            tabs.update();
        }
        let shift = tabs.options().pager.shift.and_then(|shift| shift.cells(tabs.size().columns));
        tabs.pane_mut().pan(direction, self.sideways.or(shift));
        if is_text && tabs.pane().viewport().left() == 0 {
            self.restore_wrap(tabs.options_mut());
        }
        Ok(())
    }

    pub fn restore_wrap(&mut self, options: &mut ViewOptions) {
        if let Some(wrap) = self.suspended_wrap.take() {
            options.wrap = wrap;
        }
    }
}
