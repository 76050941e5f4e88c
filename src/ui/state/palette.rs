//! The command palette: what to suggest for the words so far, and what they would send.

use std::path::Path;
use std::time::Duration;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use tui_input::Input;

use crate::control::guard::{self, Guard};
use crate::control::script::{self, Macros};
use crate::control::{self, Way, parse};
use crate::link::Source;
use crate::protocol::aliases::{self, MOST_WANTED};
use crate::protocol::args::Arg;
use crate::protocol::command::{Command, Context, Mode, Stop};
use crate::protocol::plan::{Risk, Step};
use crate::protocol::{COMMON_WORDS, UNKNOWN};
use crate::session::{State, check_corrections};
use crate::vendor;
use crate::words::Arrange;

/// Offers are made for this long after the outcome that brought them.
const OFFER_LASTS: Duration = Duration::from_secs(120);
const CORRECTIONS: &str = "corrections";
const CORRECTIONS_USAGE: &str = "give ntrip://[USER:PASSWORD@]HOST[:PORT]/MOUNT, tcp://HOST:PORT, a port, or off";

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub label: String,
    pub help: String,
    /// The whole line, with the suggestion taken.
    pub line: String,
}

/// What the palette can do besides commands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Help,
    Quit,
}

impl Action {
    fn named(word: &str) -> Option<Self> {
        match &*word.trim().to_lowercase() {
            "help" | "?" | "keys" => Some(Self::Help),
            "q" | "q!" | "quit" | "exit" => Some(Self::Quit),
            _ => None,
        }
    }

    fn suggestion(self) -> Suggestion {
        let (label, help) = match self {
            Self::Help => ("help", "Show the keys"),
            Self::Quit => ("quit", "Leave satwatch"),
        };
        Suggestion { label: label.into(), help: help.into(), line: label.into() }
    }
}

/// What Enter would do.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Preview {
    #[default]
    Nothing,
    Wrong(Stop),
    Action(Action),
    /// From this source, or none.
    Corrections(Option<Source>),
    Ready {
        lines: Vec<String>,
        messages: Vec<String>,
        notes: Vec<String>,
        guard: Guard,
    },
}

#[derive(Default)]
pub struct Palette {
    pub input: Input,
    pub suggestions: Vec<Suggestion>,
    /// Nothing until the user moves into the list.
    pub highlight: Option<usize>,
    /// How far back in the history the line is from.
    pub recalled: usize,
    pub command: Option<&'static Command>,
    /// The argument under the cursor.
    pub argument: Option<&'static Arg>,
    /// The command that the typed words stand for.
    pub meant: String,
    pub preview: Preview,
    /// A better answer than to send just that, and the reasons to ask before it.
    pub way: Option<(Way, Guard)>,
    /// Enter was pressed on words that cannot go.
    pub was_refused: bool,
    matcher: Option<Matcher>,
}

impl Palette {
    pub fn with_line(line: &str) -> Box<Self> {
        Box::new(Self { input: Input::new(line.into()), ..Self::default() })
    }

    pub fn advise(&mut self, state: &State, macros: &Macros, now: Duration) {
        let context = control::context(&state.model, Mode::Preview, now);
        let line = self.input.value().to_string();
        let (name, rest) = parse::head(&line);
        if name.eq_ignore_ascii_case(CORRECTIONS) && !macros.contains_key(&line.trim().to_lowercase()) {
            return self.advise_on_corrections(rest.trim(), state);
        }
        self.command = find(name, &context).filter(|_| !macros.contains_key(&line.trim().to_lowercase()));
        self.argument = None;
        self.suggestions = match self.command.filter(|_| line.trim_start().len() > name.len()) {
            Some(command) => self.suggest_values(command, &line, rest, &context),
            None if line.trim_start().len() > name.len() => Vec::new(),
            None => {
                let offer = state
                    .desk
                    .history
                    .back()
                    .filter(|done| now < done.at + OFFER_LASTS)
                    .and_then(|done| done.account.offer.clone());
                let offered = offer.map(|offer| Suggestion {
                    label: offer.clone(),
                    help: "offered by the last command".into(),
                    line: offer,
                });
                let wanted = MOST_WANTED.iter().filter(|_| name.is_empty());
                let wanted = wanted.filter_map(|line| suggest_line(line, state, &context));
                let mut all: Vec<Suggestion> = offered.into_iter().chain(wanted).collect();
                let actions = [Action::Help, Action::Quit].map(Action::suggestion);
                for suggestion in commands(&context, macros)
                    .into_iter()
                    .chain([corrections("", "Pass RTCM3 to the receiver from a caster (NTRIP), a server or a port")])
                    .chain(actions)
                {
                    all.extend((!all.iter().any(|listed| listed.label == suggestion.label)).then_some(suggestion));
                }
                self.ranked(name, all)
            }
        };
        self.preview = preview(&line, state, context.clone(), macros);
        // One maker's word is a poor bet on a receiver of unknown make.
        let is_bet = context.family == &UNKNOWN && self.command.is_some_and(|it| !COMMON_WORDS.contains(&it.name));
        self.meant = line.trim().into();
        if is_bet || matches!(self.preview, Preview::Wrong(Stop::Usage(_) | Stop::Unable(_))) {
            self.understand(&line, state, &context);
        }
        self.way = way(&self.preview, &self.meant, state, &context);
        self.highlight = self
            .highlight
            .map(|index| index.min(self.suggestions.len().saturating_sub(1)))
            .filter(|_| !self.suggestions.is_empty());
    }

    fn advise_on_corrections(&mut self, typed: &str, state: &State) {
        let starts = [
            ("ntrip://", "[USER:PASSWORD@]HOST[:PORT]/MOUNT of a caster"),
            ("ntrip+tls://", "The same, with TLS"),
            ("tcp://", "HOST:PORT of a server"),
            ("/dev/", "A second port, such as a radio's"),
            ("off", "Stop passing corrections"),
        ];
        let fitting = starts.into_iter().filter(|(start, _)| start.starts_with(typed) && *start != typed);
        self.suggestions = fitting.map(|(start, help)| corrections(start, help)).collect();
        self.highlight = self.highlight.zip(self.suggestions.len().checked_sub(1)).map(|(at, last)| at.min(last));
        (self.command, self.argument, self.way) = (None, None, None);
        let source = (!typed.eq_ignore_ascii_case("off")).then(|| Source::parse(Path::new(typed))).transpose();
        self.preview = match source {
            Ok(source) => match check_corrections(source.as_ref(), &state.model) {
                Ok(()) => Preview::Corrections(source),
                Err(why) => Preview::Wrong(Stop::Unable(why.to_string())),
            },
            // Half a URL is not quoted, since nobody can tell which part of it is the password.
            Err(why) if self.was_refused => Preview::Wrong(Stop::Usage(why.for_dashboard())),
            Err(_) => Preview::Wrong(Stop::Usage(CORRECTIONS_USAGE.into())),
        };
    }

    /// Offers what words that are no command may mean. A whole phrase goes to the top, and is what Enter sends.
    fn understand(&mut self, line: &str, state: &State, context: &Context) {
        if let Some(action) = Action::named(line) {
            self.put_first(action.suggestion());
            self.preview = Preview::Action(action);
            return;
        }
        let has_better = |label: &str| label.to_lowercase().starts_with(&line.trim().to_lowercase());
        let preview_of = |line: &str| preview(line, state, context.clone(), &Macros::default());
        let mut meanings = aliases::meanings(line, &with_common_words(context));
        // The command's own words need no translation.
        meanings.retain(|meaning| !meaning.line.eq_ignore_ascii_case(line.trim_start()));
        for meaning in &meanings {
            let Some(suggestion) = suggest_line(&meaning.line, state, context) else { continue };
            if meaning.is_whole {
                self.put_first(suggestion);
                (self.command, self.argument) = (None, None);
                if !meaning.line.ends_with(' ') {
                    (self.preview, self.meant) = (preview_of(&meaning.line), meaning.line.clone());
                }
                return;
            }
            if !self.suggestions.iter().any(|listed| listed.label == suggestion.label) {
                let place = self.suggestions.iter().take_while(|listed| has_better(&listed.label)).count();
                self.suggestions.insert(place, suggestion);
            }
        }
        // The words are understood, but this receiver cannot do it: say why.
        let refused = meanings.first().filter(|meaning| meaning.is_whole);
        if let (Some(meaning), Preview::Wrong(Stop::Usage(_))) = (refused, &self.preview) {
            (self.preview, self.meant) = (preview_of(&meaning.line), meaning.line.trim().into());
            self.argument = None;
            if self.command.take().is_some() {
                self.suggestions.clear();
            }
        }
    }

    fn put_first(&mut self, suggestion: Suggestion) {
        self.suggestions.retain(|listed| listed.label != suggestion.label);
        self.suggestions.insert(0, suggestion);
    }

    /// Those whose label fits the typed letters, the best first; then those whose help does.
    fn ranked(&mut self, typed: &str, all: Vec<Suggestion>) -> Vec<Suggestion> {
        let matcher = self.matcher.get_or_insert_with(|| Matcher::new(Config::DEFAULT));
        let pattern = |kind| Pattern::new(typed, CaseMatching::Ignore, Normalization::Smart, kind);
        let (fuzzy, exact, mut letters) = (pattern(AtomKind::Fuzzy), pattern(AtomKind::Substring), Vec::new());
        let mut scored = Vec::new();
        for suggestion in all {
            let by_label = fuzzy.score(Utf32Str::new(&suggestion.label, &mut letters), matcher);
            let starts = suggestion.label.to_lowercase().starts_with(&typed.to_lowercase());
            let by_help =
                exact.score(Utf32Str::new(&suggestion.help, &mut letters), matcher).filter(|_| typed.len() > 2);
            if by_label.is_some() || by_help.is_some() {
                scored.push(((suggestion.label.eq_ignore_ascii_case(typed), starts, by_label), suggestion));
            }
        }
        scored.arrange_by_key(|(score, _)| std::cmp::Reverse(*score));
        scored.into_iter().map(|(_, suggestion)| suggestion).collect()
    }

    fn suggest_values(
        &mut self,
        command: &'static Command,
        line: &str,
        rest: &str,
        context: &Context,
    ) -> Vec<Suggestion> {
        let (done, word) = rest.rsplit_once(' ').unwrap_or(("", rest));
        let Ok(typed) = parse::split(done).and_then(|words| parse::assign(command, &words)) else { return Vec::new() };
        let open = || {
            command
                .args
                .iter()
                .zip(&typed)
                .filter(|(arg, typed)| !arg.name.is_empty() && typed.is_none())
                .map(|(arg, _)| arg)
        };
        let named = parse::named(command, word);
        self.argument = named
            .map(|(index, _)| &command.args[index])
            .or(open().next())
            .or(command.named_args().find(|arg| arg.takes_the_rest()));
        let partial = named.map_or(word, |(_, value)| value).rsplit(',').next().unwrap_or_default();
        let before = &line[..line.len() - partial.len()];
        let value = |arg: &Arg, option: String| {
            let end = if arg.takes_the_rest() { "" } else { " " };
            Suggestion {
                line: format!("{before}{option}{end}"),
                help: command.help_for(&format!("{done} {option}")).unwrap_or_default().into(),
                label: option,
            }
        };
        let mut all: Vec<_> =
            self.argument.iter().flat_map(|arg| arg.options().into_iter().map(|option| value(arg, option))).collect();
        let is_lacking =
            |choice: &Suggestion| matches!(parse::plan(&choice.line, &context.clone()), Err(Stop::Unable(_)));
        // Where all are refused, the cause is not the choice: the family is unknown, or a fix is missing.
        if !all.iter().all(is_lacking) {
            all.retain(|choice| !is_lacking(choice));
        }
        if named.is_none() && partial == word && command.named_args().count() > 2 {
            let name = |arg: &Arg| Suggestion {
                label: format!("{}=", arg.name),
                help: format!("{}: {}", arg.help, arg.allowed()),
                line: format!("{before}{}=", arg.name),
            };
            all.splice(
                ..0,
                open()
                    .skip_while(|arg| arg.if_left_out().is_none() && !arg.options().is_empty())
                    .map(name)
                    .collect::<Vec<_>>(),
            );
            all.arrange_by_key(|suggestion| {
                self.argument.is_some_and(|arg| arg.if_left_out().is_none()) && suggestion.label.ends_with('=')
            });
        }
        self.ranked(partial, all)
    }
}

fn corrections(start: &str, help: &str) -> Suggestion {
    let label = if start.is_empty() { CORRECTIONS } else { start };
    Suggestion { label: label.into(), help: help.into(), line: format!("{CORRECTIONS} {start}") }
}

/// While the family is unknown, a word is explained by any family that has it.
fn find(name: &str, context: &Context) -> Option<&'static Command> {
    let on_any = || vendor::families().find_map(|family| family.command(name)).filter(|_| context.family == &UNKNOWN);
    context.family.command(name).or_else(on_any)
}

/// The family's own words, which know it best, then every common word, whether it has that or not.
fn with_common_words(context: &Context) -> Vec<&'static Command> {
    let own = context.family.commands().filter(|command| !COMMON_WORDS.contains(&command.name));
    let common =
        |word: &&str| context.family.command(word).or_else(|| vendor::families().find_map(|it| it.command(word)));
    own.chain(COMMON_WORDS.iter().filter_map(common)).collect()
}

/// Nothing if this receiver cannot take it. A line that ends in a space needs a value yet.
fn suggest_line(line: &str, state: &State, context: &Context) -> Option<Suggestion> {
    let (name, args) = parse::head(line);
    let command = find(name, context)?;
    let is_common = context.family.command(name).is_some() || COMMON_WORDS.contains(&command.name);
    let can_go = || !matches!(preview(line, state, context.clone(), &Macros::default()), Preview::Wrong(_));
    (is_common && (line.ends_with(' ') || can_go())).then(|| Suggestion {
        label: line.trim().into(),
        help: command.help_for(args).unwrap_or(command.summary).into(),
        line: line.into(),
    })
}

fn way(preview: &Preview, typed: &str, state: &State, context: &Context) -> Option<(Way, Guard)> {
    let (way, asked) = match preview {
        Preview::Wrong(stop) => (Way::around(typed, stop, context, &state.model)?, ""),
        Preview::Ready { lines, .. } => {
            let [line] = &lines[..] else { return None };
            (Way::of(line, &parse::plan(line, &context.clone()).ok()?, &state.model)?, line.as_str())
        }
        Preview::Nothing | Preview::Action(_) | Preview::Corrections(_) => return None,
    };
    let (mut guard, mut context) = (Guard::Clear, context.clone());
    for line in way.lines.iter().filter(|line| *line != asked) {
        let plan = parse::plan(line, &context).ok()?;
        context.family = plan.new_protocol().map_or(context.family, |protocol| context.family.speaking(protocol));
        // A speed that waits for a restart would not make room in time.
        if plan.waits_for.is_some() && plan.later_speed.is_some() && way.lines.len() > 1 {
            return None;
        }
        // The step before it has made room on the line.
        if context.line == state.model.link.line {
            guard = guard.max(guard::check(&plan, &state.model));
        } else if let Risk::Guarded(why) = plan.risk {
            guard = guard.max(Guard::Approve(why.into()));
        }
        context.line = plan.new_line().or(context.line);
    }
    (!matches!(guard, Guard::Never(_))).then_some((way, guard))
}

fn commands(context: &Context, macros: &Macros) -> Vec<Suggestion> {
    let of = |command: &Command| {
        let end = if command.named_args().next().is_some() { " " } else { "" };
        Suggestion { label: command.name.into(), help: command.summary.into(), line: format!("{}{end}", command.name) }
    };
    let own = macros.iter().map(|(name, lines)| Suggestion {
        label: name.clone(),
        help: format!("macro: {}", lines.join("; ")),
        line: name.clone(),
    });
    // Until the family is known, the words that most have are listed.
    let common = COMMON_WORDS
        .iter()
        .filter(|_| context.family == &UNKNOWN)
        .filter_map(|word| vendor::families().find_map(|family| family.command(word)));
    let is_refused = |line: &str| matches!(parse::plan(line, &context.clone()), Err(Stop::Unable(_)));
    // Some firmware rules a command out, whatever its values.
    let usable = context.family.commands().filter(|it| !(is_refused(it.name) && is_refused(&it.example())));
    own.chain(common.chain(usable).map(of)).collect()
}

fn preview(line: &str, state: &State, mut context: Context, macros: &Macros) -> Preview {
    if line.trim().is_empty() {
        return Preview::Nothing;
    }
    let lines = script::expand(line, macros);
    let (mut messages, mut worst, mut proof) = (Vec::new(), Guard::Clear, None);
    for line in &lines {
        let plan = match parse::plan(line, &context) {
            Ok(plan) => plan,
            Err(Stop::Unable(_)) if context.family == &UNKNOWN => {
                let Some(guard) = guard::check_on_any_family(line, &state.model) else {
                    return Preview::Wrong(script::why_not_on_any_family(line));
                };
                let message = format!("harmless polls to find the family, then its own `{}`", parse::head(line).0);
                messages.push(message);
                worst = worst.max(guard);
                continue;
            }
            Err(stop @ Stop::OtherProtocol(..)) => {
                // Words that are wrong there too are not worth the switch.
                let family = context.family.in_other_protocol.map_or(context.family, |(_, other)| other);
                let there = parse::plan(line, &Context { family, ..context });
                return Preview::Wrong(there.err().filter(|it| matches!(it, Stop::Usage(_))).unwrap_or(stop));
            }
            Err(stop) => return Preview::Wrong(stop),
        };
        messages.extend(plan.packets().map(|packet| packet.frame().text().into_owned()));
        worst = worst.max(guard::check(&plan, &state.model));
        proof = Some(format!("confirmed by {}", plan.proof())).filter(|_| lines.len() == 1);
        if matches!(plan.steps[..], [Step::Identify]) {
            messages.push("a harmless poll for each family, until one is answered".into());
            // What follows depends on what is found, so it is checked when it runs, and held if it is guarded.
            break;
        }
        context.family = plan.new_protocol().map_or(context.family, |protocol| context.family.speaking(protocol));
    }
    let notes = context.assumptions.take().into_iter().chain(proof).collect();
    Preview::Ready { lines, messages, notes, guard: worst }
}
