//! What keys and commands do: each [`Intent`], [`Action`] and [`Verb`] becomes calls on the viewer's
//! parts. An `Err` is a message for the status line.

use super::external::{clipboard, save};
use super::input::action::Action;
use super::input::commands::{self, Verb};
use super::input::prompt::{Prompt, PromptKind};
use super::input::{Intent, PendingKey};
use super::options::ViewOptions;
use super::pane::{Position, Query};
use super::tabs::jumps::JumpKind;
use super::tabs::records;
use super::ui::members::MemberList;
use super::ui::outline::{Outline, OutlineKey};
use super::ui::{help, notes};
use super::{Key, Keymap, Message, Request, Viewer};
use crate::document::{Case, Direction, MAX_CONTEXT, MAX_PINNED_LINES, literal_pattern};
use crate::format::Target;

/// The most that a count repeats. Scrolling lays out every row on the way, so `:line` goes further.
const MAX_COUNT: u64 = 10_000;

type Dispatched = Result<Option<Request>, String>;

impl Viewer {
    pub(super) fn dispatch(&mut self, intent: Intent) -> Dispatched {
        match intent {
            Intent::Act(action) => return self.act(action),
            Intent::ActWithCount(action, count) => return self.act_with_count(action, count),
            Intent::Submit(prompt) => return self.submit(*prompt),
            Intent::Activate => return self.activate_selection(),
            Intent::OutlineKey(key) if self.count_page.is_some() => {
                if let Some(action) = self.press_on_count_page(key)? {
                    return self.act(action);
                }
            }
            Intent::OutlineKey(key) => return self.press_in_outline(key),
            Intent::BoundKey(key) => return Ok(Some(Request::BoundKey(key))),
            Intent::CancelPrompt(prompt) => {
                if let Some(bookmark) = prompt.bookmark() {
                    self.tabs.pane_mut().restore(bookmark);
                }
            }
            Intent::StopWaiting => _ = self.stop_waiting(),
            Intent::Jump(position) => self.jump(position),
            Intent::SetMark(letter) => {
                self.jumps.set_mark(&self.tabs, letter)?;
                self.note(format!("Mark {letter} set"));
            }
            Intent::GoToMark(letter) => self.jumps.go_to_mark(&mut self.tabs, letter)?,
            Intent::Overwrite(path) => self.saver.start(self.tabs.pane(), path, true),
            Intent::ResumePinCommand { tab } => {
                self.tabs.show(tab);
                self.open_command_line("pi", 1);
            }
            Intent::Show(message) => self.status.show(message),
        }
        Ok(None)
    }

    fn act(&mut self, action: Action) -> Dispatched {
        if self.act_in_table(action)? {
            return Ok(None);
        }
        let keymap = self.input.keymap();
        match action {
            Action::Quit if keymap == Keymap::Less && self.tabs.has_overlay() => {
                self.tabs.close_overlay();
            }
            Action::Quit => return Ok(Some(Request::Quit)),
            Action::Interrupt => return Ok(Some(Request::Interrupt)),
            Action::Suspend => return Ok(Some(Request::Suspend)),
            Action::Repaint => return Ok(Some(Request::Repaint)),

            Action::Scroll(Direction::Forward, _) if self.leaves_on_scroll() => {
                match self.tabs.neighbor_file(Direction::Forward, 1) {
                    Ok(next) => self.show_file(next),
                    Err(_) => return Ok(Some(Request::Quit)),
                }
            }
            Action::Scroll(direction, distance) => {
                self.scrolling.scroll(&mut self.tabs, direction, distance, None)
            }
            Action::Pan(direction) => {
                self.scrolling.pan(&mut self.tabs, direction, None, keymap)?
            }
            Action::Start | Action::Percent | Action::Offset => self.jump(Position::Start),
            Action::End => {
                self.tabs.catch_up(true);
                self.jump(Position::End);
            }
            Action::Mark => self.ask(PendingKey::Mark, "Set mark:"),
            Action::GoToMark => self.ask(PendingKey::GoToMark, "Go to mark:"),
            Action::Search(_)
            | Action::Command
            | Action::NextMatch
            | Action::PreviousMatch
            | Action::Heading(_)
            | Action::NeighborFile(_) => return self.act_with_count(action, 1),
            Action::Filter => self.input.open_prompt(Prompt::new(PromptKind::Filter, 1)),
            Action::Highlight => self.tabs.pane_mut().toggle_highlight(),
            Action::ClearSearch => self.tabs.pane_mut().clear_search(),
            Action::Cancel => self.cancel(),
            Action::Stop => return Ok(self.interrupt()),
            Action::Select(direction) => self.tabs.pane_mut().select_next(direction),
            Action::Back => {
                self.links.cancel();
                self.jumps.go_back(&mut self.tabs)?;
            }
            Action::SwitchFile(direction) => self.show_file(self.tabs.next_file(direction)?),

            Action::Outline if self.tabs.pane().is_json() => {
                let members = MemberList::around_cursor(self.tabs.pane_mut())?;
                self.outline = Some(Outline::from_members(members));
                self.tick_outline();
            }
            Action::Outline => {
                self.outline = Some(Outline::default());
                self.tabs.pane_mut().tick(true);
                self.tick_outline();
            }
            Action::Help if self.tabs.shows_help() => self.tabs.close_overlay(),
            Action::Help => {
                self.tabs.open_help(help::origin(&self.input, &self.tabs, self.may_touch_files))
            }
            Action::FileInfo => {
                let info = notes::file_info(&mut self.tabs);
                self.note(info);
                if keymap == Keymap::Less {
                    self.input.expect(PendingKey::Acknowledgement);
                }
            }

            Action::Edit => return self.edit(),
            Action::Write => self.open_command_line("write ", 1),
            Action::Copy => return self.copy().map(Some),
            Action::Reload => {
                self.tabs.tab_mut().reload();
                return Ok(Some(Request::Repaint));
            }

            Action::StartFollowing => self.tabs.pane_mut().set_following(true),
            Action::Follow => {
                let is_on = !self.tabs.pane().navigation().is_following();
                self.tabs.pane_mut().set_following(is_on);
                self.note_switch("Follow", is_on);
            }
            Action::Slide => self.set_slide(!self.slide.is_on()),
            Action::Pretty => {
                let note = records::toggle_pretty(self.tabs.tab_mut());
                self.note(note);
            }
            Action::NextWrap => self.change_wrap(ViewOptions::next_wrap),
            Action::Chop => self.change_wrap(ViewOptions::toggle_wrap),
            Action::NextBorderColor => {
                let color = self.tabs.options_mut().next_border_color();
                self.note(format!("Border: {color}"));
            }
            Action::NextBlock => self.tabs.options_mut().next_block(),
            Action::Frame => self.tabs.toggle_frame(),
            Action::LineNumbers => self.toggle("Line numbers", |o| &mut o.line_numbers),
            Action::Patterns => self.toggle("Patterns", |o| &mut o.patterns),
            Action::CenterText => self.toggle("Centred text", |o| &mut o.is_text_centered),
            Action::CenterFrame => self.toggle("Centred frame", |o| &mut o.is_frame_centered),
            Action::OneColor => self.toggle("Same colour", |o| &mut o.has_one_color),
            Action::IgnoreCase => {
                let is_on = !self.ignores_case();
                self.tabs.options_mut().case = keymap.case(is_on);
                self.note_switch("Ignore case", is_on);
            }
            Action::IgnoreAllCase => {
                let is_on = self.tabs.options().case != Case::Ignored;
                self.tabs.options_mut().case = if is_on { Case::Ignored } else { Case::Exact };
                self.note_switch("Ignore case, even of capitals", is_on);
            }
        }
        Ok(None)
    }

    /// An action with digits before its key, as in less. Most actions ignore them.
    fn act_with_count(&mut self, action: Action, count: u64) -> Dispatched {
        let times = count.min(MAX_COUNT) as usize;
        match action {
            Action::Offset => self.jump(Position::Offset(count)),
            _ if count == 0 => return self.act(action),
            Action::Start | Action::End => self.jump(Position::Line(count - 1)),
            Action::Scroll(direction, distance) => {
                self.scrolling.scroll(&mut self.tabs, direction, distance, Some(times))
            }
            Action::Pan(direction) => {
                self.scrolling.pan(&mut self.tabs, direction, Some(times), self.input.keymap())?
            }
            Action::NextMatch | Action::PreviousMatch => {
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.input.recall_search(&mut self.tabs);
                let is_reversed = action == Action::PreviousMatch;
                self.tabs.pane_mut().repeat_search(is_reversed, times, self.input.keymap());
            }
            Action::Heading(direction) if self.tabs.pane().is_json() => {
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().go_to_sibling(direction, times)?;
            }
            Action::Heading(direction) => {
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().go_to_heading(direction, times);
            }
            Action::NeighborFile(direction) => {
                if direction == Direction::Backward {
                    self.input.expect(PendingKey::PreviousFile { tab: self.tabs.current() });
                }
                self.show_file(self.tabs.neighbor_file(direction, times)?);
            }
            Action::Search(direction) => self.input.open_prompt(Prompt::search(
                direction,
                times,
                self.tabs.pane().bookmark(),
            )),
            Action::Command => self.open_command_line("", times),
            _ => return self.act(action),
        }
        Ok(None)
    }

    /// Acts on a prompt that Enter has closed.
    fn submit(&mut self, mut prompt: Prompt) -> Dispatched {
        prompt.search_typed_text(&mut self.tabs);
        let text = prompt.text();
        match prompt.kind() {
            PromptKind::Command => return self.run_command(text),
            PromptKind::Unsupported(command) => return Err(command.message()),
            PromptKind::Row | PromptKind::Count if text.is_empty() => {}
            PromptKind::Row | PromptKind::Count => {
                self.jump(Position::Row(text.parse().unwrap_or(u64::MAX)))
            }
            PromptKind::Search(direction) => {
                if let Some(bookmark) = prompt.bookmark() {
                    self.jumps.start_from(&self.tabs, bookmark.scroll_pos(), JumpKind::Jump);
                }
                if text.is_empty() {
                    self.input.recall_search(&mut self.tabs);
                    let pane = self.tabs.pane_mut();
                    pane.set_search_direction(direction);
                    pane.repeat_search(false, prompt.count(), self.input.keymap());
                } else {
                    self.tabs.pane_mut().confirm_search();
                }
            }
            PromptKind::Filter if text.is_empty() => self.tabs.pane_mut().set_filter(&[])?,
            PromptKind::Filter => self.tabs.pane_mut().narrow_filter(text)?,
        }
        Ok(None)
    }

    fn run_command(&mut self, line: &str) -> Dispatched {
        if line.trim().is_empty() {
            return Ok(None);
        }
        let (verb, argument) = commands::parse(line, self.may_touch_files)?;
        let is_bare = argument.trim().is_empty();
        match verb {
            Verb::Act(_) if !is_bare => return Err(format!("Unexpected argument: {argument}")),
            Verb::Act(Action::Slide) => self.set_slide(!self.slide.was_on_before_command()),
            Verb::Act(action) => return self.act(action),
            Verb::Find if is_bare => self.tabs.pane_mut().clear_search(),
            Verb::Find => {
                let pattern = literal_pattern(argument, self.ignores_case())?;
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().start_search(Query::find(pattern, argument), 1);
            }
            Verb::Line => self.jump(Position::Line(commands::parse_line_number(argument)?)),
            Verb::At => {
                let offset = self.tabs.pane_mut().current_offset();
                let time = self.tabs.pane().document().parse_time(argument.trim(), offset)?;
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().go_to_time(time);
            }
            Verb::Context => {
                self.tabs.options_mut().context = commands::parse_count(argument, MAX_CONTEXT)?
            }
            Verb::Pin => {
                let lines = commands::parse_count(argument, MAX_PINNED_LINES)?;
                self.tabs.options_mut().pin = Some(lines);
            }
            Verb::Write => self.write(argument.trim())?,
            Verb::Where => {
                let case = self.tabs.options().case;
                records::add_condition(self.tabs.tab_mut(), argument, case)?
            }
            Verb::Sort => records::sort_by(self.tabs.tab_mut(), argument)?,
            Verb::Count => self.run_count(argument)?,
            Verb::Hide => records::hide_fields(self.tabs.tab_mut(), argument)?,
            Verb::Depth => self.fold_to_depth(argument)?,
            Verb::Path => self.go_to_path(argument)?,
            Verb::SlideInterval => {
                self.slide.set_interval(commands::parse_milliseconds(argument, 0.001)?)
            }
            Verb::RefreshTime => self.refresh_time = commands::parse_milliseconds(argument, 0.0)?,
        }
        Ok(None)
    }

    fn press_in_outline(&mut self, key: Key) -> Dispatched {
        let Some(outline) = &mut self.outline else { return Ok(None) };
        let action = self.input.keymap().action(key);
        match outline.press(self.tabs.pane_mut(), key, action) {
            OutlineKey::Handled => {}
            OutlineKey::Close => self.outline = None,
            OutlineKey::CloseAndAct(action) => {
                self.outline = None;
                return self.act(action);
            }
            OutlineKey::GoToValue(start) => {
                self.outline = None;
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().show_value(start);
            }
            OutlineKey::GoTo(heading) => {
                self.outline = None;
                self.jumps.start(&self.tabs, JumpKind::Jump);
                self.tabs.pane_mut().show_heading(heading);
            }
        }
        Ok(None)
    }

    /// Enter on what the cursor has selected.
    fn activate_selection(&mut self) -> Dispatched {
        if let Some(row) = self.tabs.pane_mut().cursor_row() {
            return self.activate_row(row).map(|()| None);
        }
        match self.tabs.pane_mut().selected() {
            Some(Target::Code(code)) => return clipboard::copy(code, &mut self.status).map(Some),
            Some(Target::Link(address) | Target::Image(address)) => {
                let Viewer { links, tabs, jumps, status, .. } = self;
                links.follow(&address, self.may_leave_document, tabs, jumps, status)?;
            }
            None => {}
        }
        Ok(None)
    }

    /// Esc undoes one thing: a wait, or else the selection, or else the overlay.
    fn cancel(&mut self) {
        if self.stop_waiting() || self.tabs.pane_mut().clear_selection() {
            return;
        }
        if self.tabs.has_overlay() {
            self.tabs.close_overlay();
        } else if self.input.keymap().starts_chord(Key::Esc) {
            self.input.expect(PendingKey::Chord(Key::Esc));
        }
    }

    /// Gives up what the user is waiting for, and says whether there was anything.
    pub(super) fn stop_waiting(&mut self) -> bool {
        self.saver.stop_waiting();
        self.links.cancel()
            || self.tabs.tab_mut().cancel_sort()
            || self.tabs.pane_mut().cancel()
            || self.saver.is_busy()
    }

    fn jump(&mut self, position: Position) {
        self.jumps.start(&self.tabs, JumpKind::Jump);
        self.tabs.pane_mut().go_to(position);
    }

    fn show_file(&mut self, index: usize) {
        self.jumps.start(&self.tabs, JumpKind::Jump);
        let filters = records::TypedFilters::new(self.tabs.current_file_mut());
        self.tabs.show(index);
        if let Err(error) = filters.apply(self.tabs.tab_mut()) {
            self.status.show(Message::Error(error));
        }
    }

    fn write(&mut self, name: &str) -> Result<(), String> {
        match self.saver.check(name)? {
            save::Destination::New(path) => self.saver.start(self.tabs.pane(), path, false),
            save::Destination::Existing(path) => {
                self.ask(PendingKey::Overwrite(path), &format!("Overwrite {name}? y/n"))
            }
        }
        Ok(())
    }

    fn open_command_line(&mut self, text: &str, count: usize) {
        self.slide.stop_for_command();
        self.input.open_prompt(Prompt::new(PromptKind::Command, count));
        self.input.paste(text);
    }

    fn ask(&mut self, answer: PendingKey, question: &str) {
        self.input.expect(answer);
        self.note(question);
    }

    fn ignores_case(&self) -> bool {
        self.tabs.options().case != self.input.keymap().case(false)
    }

    fn set_slide(&mut self, is_on: bool) {
        self.slide.set_on(is_on);
        self.note_switch("Slide", is_on);
    }

    fn change_wrap(&mut self, change: fn(&mut ViewOptions)) {
        let options = self.tabs.options_mut();
        self.scrolling.restore_wrap(options);
        change(options);
        let wrap = options.wrap.name();
        self.note(format!("Wrap: {wrap}"));
    }

    fn toggle(&mut self, name: &str, option: fn(&mut ViewOptions) -> &mut bool) {
        let flag = option(self.tabs.options_mut());
        let is_on = !*flag;
        *flag = is_on;
        self.note_switch(name, is_on);
    }

    fn note_switch(&mut self, name: &str, is_on: bool) {
        self.note(format!("{name} {}", if is_on { "on" } else { "off" }));
    }

    fn note(&mut self, text: impl Into<String>) {
        self.status.show(Message::Note(text.into()));
    }
}
