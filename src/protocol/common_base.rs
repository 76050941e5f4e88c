//! The parts that every family's `base`, `rtcm`, `dynamics` and `pps` share: arguments, guards and proofs.

use std::time::Duration;

use super::args::{Arg, choice, decimal, integer};
use super::command::{Call, Mode, Planned, Stop};
use super::plan::{Base, Effect, Msm, Place, Plan};
use super::schema::{Choices, OFF_ON};
use crate::gnss::Position;

/// In metres. No plain fix is so far off.
const FAR: f64 = 100.0;
const WORTH_A_WORD: f64 = 10.0;
const USUAL_SURVEY: Duration = Duration::from_secs(300);

/// For a family's `cannot`.
pub const NO_BASE: (&str, &str) = ("base", "it cannot hold a position; the nearest is the mean in the Position view");
pub const NO_RTCM: (&str, &str) = ("rtcm", "it sends no RTCM3; the nearest is `rate`, for its own messages");
pub const NO_PULSE: (&str, &str) =
    ("pps", "no message sets its pulse; the nearest is `rate`, for the time in a message");

pub const BASE_EXAMPLE: &str = "survey time=300 accuracy=2";
pub const BASE_MODE: Arg = choice(
    "mode",
    &[("survey", "1"), ("fixed", "2"), ("off", "0")],
    "survey finds its place by averaging, fixed takes one, off makes it a rover",
);
pub const BASE_LAT: Arg = decimal("lat", -90.0, 90.0, "for fixed; north is positive").unit("°").optional();
pub const BASE_LON: Arg = decimal("lon", -180.0, 180.0, "for fixed; east is positive").unit("°").optional();
pub const BASE_HEIGHT: Arg =
    decimal("height", -1000.0, 18_000.0, "for fixed; above the ellipsoid").unit("m").optional();
pub const SURVEY_TIME: Arg =
    integer("time", 1, 86_400, "the survey's least time; 300 if left out").unit("s").optional();
pub const SURVEY_ACCURACY: Arg =
    decimal("accuracy", 0.001, 1000.0, "the survey goes on until it is this good").unit("m").optional();

pub const RTCM_SET: Arg =
    choice("set", &[("msm4", "4"), ("msm7", "7"), ("off", "0")], "msm7 is finer, and takes two thirds more room");

/// For `pps`. What is left out stays as it is.
pub const PULSE_STATE: Arg = choice("state", OFF_ON, "whether there is a pulse").optional();

/// For `dynamics`, with the family's code of each model. An empty code marks one that it lacks.
pub const fn motion(models: Choices) -> Arg {
    choice("model", models, "how the antenna moves")
}

/// The code of the model that a `dynamics` asks for.
pub fn asked_motion(call: &Call) -> Result<String, Stop> {
    let (label, model) = (call.context.family.label, call.word("model"));
    let code = Some(call.field("model")).filter(|code| !code.is_empty());
    code.ok_or_else(|| Stop::Unable(format!("{label} has no model `{model}`; the nearest is `dynamics portable`")))
}

pub fn asked_base(call: &Call) -> Result<Base, Stop> {
    let place = [BASE_LAT, BASE_LON, BASE_HEIGHT].map(|arg| call.maybe(arg.name));
    let (time, accuracy) = (call.maybe("time").map(Duration::from_secs_f64), call.maybe("accuracy"));
    let usage = |text: &str| Err(Stop::Usage(text.into()));
    match (call.word("mode"), place, time.is_some() || accuracy.is_some()) {
        ("survey", [None, None, None], _) => Ok(Base::Survey { time: time.unwrap_or(USUAL_SURVEY), accuracy }),
        ("survey", ..) => usage("a survey takes time= and accuracy=, and no position"),
        ("fixed", [Some(lat), Some(lon), Some(height)], false) => {
            Ok(Base::Fixed(Place { position: Position { lat, lon }, height }))
        }
        ("fixed", ..) => usage("`base fixed` takes just LAT LON HEIGHT, in degrees and in metres above the ellipsoid"),
        (_, [None, None, None], false) => Ok(Base::Off),
        _ => usage("`base off` takes nothing more"),
    }
}

/// Holds a fixed position that the present fix does not bear out. For a plan whose setting waits for a restart.
pub fn guard_base(call: &Call, base: Base, plan: Plan) -> Plan {
    let context = call.context;
    let plan = plan.disruptive("changes whether the receiver follows its antenna");
    let Base::Fixed(place) = base else { return plan };
    let fix = context.last_fix.filter(|_| context.has_fix == Some(true));
    match fix.map(|(position, height)| place.distance(Place { position, height }.ecef())) {
        Some(metres) if metres > WORTH_A_WORD => plan
            .note(format!("the position is {metres:.0} m from the fix before; `base off` undoes it"))
            .guarded_if(metres > FAR, "names a place over 100 m from the present fix, and a wrong one ends all fixes"),
        // A receiver that has not been heard yet may still turn out to have one.
        None if context.mode == Mode::Live || context.has_fix.is_some() => {
            plan.guarded("cannot be checked, since there is no fix, and a wrong position keeps all fixes away")
        }
        _ => plan,
    }
}

/// Ends the plan of a `base` with its guard and its proof. That of a survey must have turned its status message on.
pub fn prove_base(call: &Call, base: Base, plan: Plan) -> Plan {
    guard_base(call, base, plan).see(Effect::Base(base))
}

/// Nothing for `rtcm off`.
pub fn asked_msm(call: &Call) -> Option<Msm> {
    [Msm::Four, Msm::Seven].into_iter().find(|msm| *msm as u32 == call.int("set"))
}

/// Ends the plan of an `rtcm` with its proof: the observations asked for come, and the others stop.
pub fn prove_rtcm(call: &Call, plan: Plan) -> Planned {
    let (context, wanted) = (call.context, asked_msm(call));
    if context.mode == Mode::Live {
        context.all_rates()?;
    }
    let others = [Msm::Four, Msm::Seven].into_iter().filter(|msm| Some(*msm) != wanted).flat_map(Msm::kinds);
    let station = ["RTCM1005", "RTCM1230"].into_iter().filter(|_| wanted.is_none()).map(String::from);
    let is_regular = |name: &str| context.rates.iter().any(|(regular, _)| regular == name);
    let mut ending: Vec<String> = others.chain(station).filter(|name| is_regular(name)).collect();
    if ending.is_empty() && wanted.is_none() {
        ending.extend(Msm::Four.kinds().next());
    }
    let plan = wanted.into_iter().map(Effect::Msm).fold(plan, Plan::see);
    let plan = ending.into_iter().fold(plan, |plan, name| plan.see(Effect::Rate(name, 0)));
    Ok(match wanted {
        Some(_) if !is_regular("RTCM1005") => {
            plan.note("a rover needs 1005 too, which comes only once the position is fixed (see `base`)")
        }
        _ => plan,
    })
}
