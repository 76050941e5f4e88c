//! `satwatch mounts`

use std::process::ExitCode;

use serde::Serialize;

use super::config::Config;
use super::values::{self, Place};
use super::{Exit, output};
use crate::gnss::geodesy;
use crate::link::ntrip::{Caster, Client, Mount};
use crate::words::{Arrange, printable};

#[derive(clap::Args)]
pub struct Args {
    /// ntrip://HOST[:PORT], or ntrip+tls://HOST[:PORT]
    caster: String,
    /// List those nearest to this place first; it is not sent to the caster
    #[arg(long, value_name = "LAT,LON", value_parser = values::place, allow_hyphen_values = true)]
    near: Option<Place>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row<'a> {
    mount: &'a str,
    distance_km: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    place: &'a str,
    country: &'a str,
    format: &'a str,
    messages: &'a str,
    systems: &'a str,
    needs_position: bool,
    needs_password: bool,
}

impl<'a> Row<'a> {
    fn new(mount: &'a Mount, near: Option<Place>) -> Self {
        let metres = mount.position.zip(near).map(|(there, here)| geodesy::great_circle(here.position, there));
        Self {
            mount: &mount.name,
            distance_km: metres.map(|metres| libm::round(metres / 100.0) / 10.0),
            lat: mount.position.map(|position| position.lat),
            lon: mount.position.map(|position| position.lon),
            place: &mount.place,
            country: &mount.country,
            format: &mount.format,
            messages: &mount.messages,
            systems: &mount.systems,
            needs_position: mount.asks_position,
            needs_password: mount.needs_password,
        }
    }

    fn cells(&self) -> [String; 6] {
        let needs = match (self.needs_password, self.needs_position) {
            (true, true) => "password, position",
            (true, false) => "password",
            (false, true) => "position",
            (false, false) => "",
        };
        let distance = self.distance_km.map(|km| format!("{km:.1} km")).unwrap_or_default();
        let place = format!("{} {}", self.country, self.place);
        [self.mount, &distance, self.format, self.systems, needs, place.trim()].map(printable)
    }
}

/// Without the columns that are empty.
fn page(rows: &[Row]) -> String {
    const WIDEST: usize = 32;
    let rows: Vec<_> = rows.iter().map(Row::cells).collect();
    let titles = ["MOUNT", "DISTANCE", "FORMAT", "SYSTEMS", "NEEDS", "PLACE"].map(String::from);
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST);
    let columns: Vec<_> = (0..titles.len()).map(|column| (column, widest(column))).filter(|it| it.1 > 0).collect();
    let mut page = String::new();
    for row in std::iter::once(&titles).chain(&rows) {
        let cell = |&(column, width): &(usize, usize)| format!("{:1$}  ", row[column], width.max(titles[column].len()));
        page += columns.iter().map(cell).collect::<String>().trim_end();
        page.push('\n');
    }
    page
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let mut caster = Caster::parse(&args.caster)?;
    caster.login = config.login(&caster);
    let table = Client::new(caster, false).table()?;
    let mut rows: Vec<_> = table.mounts.iter().map(|mount| Row::new(mount, args.near)).collect();
    rows.arrange_by_key(|row| row.distance_km.map_or(u32::MAX, |km| (km * 10.0 + 0.5) as u32));
    if args.json {
        let lines = rows.iter().map(|row| serde_json::to_string(row).map(|line| line + "\n"));
        output::print(lines.collect::<Result<String, _>>()?)?;
    } else if !rows.is_empty() {
        output::print(page(&rows))?;
    }
    match (table.is_whole, rows.is_empty()) {
        (false, true) => return Ok(output::fail("the caster's list broke off before its first mount; try again", 1)),
        (false, false) => output::note("the caster's list broke off, so there may be more"),
        (true, true) => output::note("the caster lists no mount"),
        (true, false) => {}
    }
    Ok(ExitCode::SUCCESS)
}
