//! What the tests of reels and stores share.

mod reel;
mod store;

use super::{Piece, Playback, Reel, Step};
use crate::model::{LinkKind, Model};
use crate::testing::sentences;

/// An RMC and a GGA for each second since the midnight before 15 June 2026.
fn log(seconds: std::ops::Range<u64>) -> Vec<u8> {
    sentences(seconds.flat_map(|at| {
        let time = format!("{:02}{:02}{:02}.00", at / 3600 % 24, at / 60 % 60, at % 60);
        [
            format!("GPRMC,{time},A,4717.1,N,00833.9,E,0.0,,{}0626,,,A", 15 + at / 86_400),
            format!("GPGGA,{time},4717.1,N,00833.9,E,1,08,0.9,499.5,M,48.0,M,,"),
        ]
    }))
}

/// Up to the end, with a line in brackets for whatever is not bytes.
fn unroll(reel: &mut Reel) -> Vec<u8> {
    let mut all = Vec::new();
    loop {
        match reel.read(&mut all) {
            Ok(Piece::End) => return all,
            Ok(Piece::Bytes | Piece::NewFile) => {}
            Ok(Piece::Hole) => all.extend(b"[hole]"),
            Ok(Piece::Note(note)) => all.extend(format!("[{:?}]", note.what).bytes()),
            Err(error) => all.extend(format!("[{error}]").bytes()),
        }
    }
}

fn log_model() -> Model {
    let mut model = Model::default();
    model.link.kind = LinkKind::File;
    model
}

fn play_on(playback: &mut Playback, model: &mut Model) {
    while playback.step(model).unwrap() != Step::End {}
}

fn play(reel: Reel) -> Model {
    let mut model = log_model();
    play_on(&mut Playback::new(reel), &mut model);
    model
}
