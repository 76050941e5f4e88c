//! Extended ephemeris: `$PSRF114`, in SiRFstarIV's spelling and in SiRFstarV's, which adds a system and a spare field.

use std::path::PathBuf;
use std::time::Duration;

use super::host_storage;
use super::messages::{FILES, SYSTEMS};
use crate::frame::Packet;
use crate::frame::nmea::sentence as nmea;
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::plan::{Exchange, Expect, Failure, Plan, Reply};
use crate::protocol::schema::OFF_ON;

/// As in the manual's example.
const PACKET_BYTES: usize = 32;

const SYSTEM: Arg = choice("system", SYSTEMS, "whose ephemeris").default("gps");
const SPARE: Arg = constant("0");
const UPLOAD_FILE: Arg = path("file", "a server-generated ephemeris file");
const FOLDER: Arg = path("folder", "where the receiver's files are kept on this machine");
const SECONDS: Arg = integer("for", 1, 86_400, "how long to answer").unit("s").default("60");
const FORCE: Arg = choice("force", OFF_ON, "replace a file that has not expired").default("off");
const SIZE: Arg = integer("size", 1, 0xFFFF_FFFF, "the file's length").unit("B").in_hex(0);
const NUMBER: Arg = integer("number", 1, 65535, "the packet's place, from 1");
const DATA: Arg = bytes("data", 600, "the content");
const PRN: Arg = integer("prn", 1, 88, "the satellite").in_hex(0);
const SEQUENCE: Arg = integer("sequence", 0, 65535, "from the request").in_hex(0);
const FILE: Arg = choice("file", FILES, "which file").in_hex(0);
const OFFSET: Arg = integer("offset", 0, 0xFFFF_FFFF, "where the block starts").unit("B").in_hex(0);
const RESULT: Arg = choice("result", &[("ack", "0"), ("nack", "1")], "the answer").default("ack");
const REASON: Arg =
    choice("reason", &[("success", "0"), ("bad-file", "1"), ("access-error", "13")], "why").default("success");

const UPLOAD: &str = "Upload an extended-ephemeris file";
const SERVE: &str = "Answer the receiver's host-storage requests from a folder";
const START: &str = "One step of an upload: start it";
const SIZED: &str = "One step of an upload: give the file's size";
const PACKET: &str = "One step of an upload: send a packet";
const AGE: &str = "Ask for the age of a satellite's extended ephemeris";
const SERVER_AGE: &str = "Ask for the age of the uploaded file";
const CONTENT: &str = "Answer one read of a host file";
const HOST_ACK: &str = "Acknowledge one host-storage request";

#[rustfmt::skip]
pub static STAR_4: &[Command] = &[
    Command::new("ee-upload", "gps.sgee", UPLOAD, &[UPLOAD_FILE, FOLDER.optional()], plan_upload),
    Command::new("ee-serve", "ee-store", SERVE, &[FOLDER, SECONDS], plan_serving),
    Command::new("ee-start", "", START, &[], |call| step(start(call), "start")),
    Command::new("ee-size", "10329", SIZED, &[SIZE], |call| step(call.sentence("PSRF114,17"), "size")),
    Command::new("ee-packet", "1 62123106", PACKET, &[NUMBER, DATA], one_packet),
    Command::new("ee-age", "1", AGE, &[PRN], |call| age(nmea(format!("PSRF114,19,1,{},,,,,,,,,", call.field("prn"))), "satellites", "ee-age"))
        .unconfirmed("the table asks for empty fields where the example has zeros"),
    Command::new("sgee-age", "1", SERVER_AGE, &[PRN], |call| age(call.sentence("PSRF114,1a"), "age", "sgee-age")),
    Command::new("ee-host-content", "1 gps-broadcast 0 00000F0600F000004A00", CONTENT, &[SEQUENCE, FILE, OFFSET, DATA], host_content),
    Command::new("ee-host-ack", "23", HOST_ACK, &[one_of("request", &[23, 24, 25], "the request's sub id"), RESULT, REASON], host_ack),
];

#[rustfmt::skip]
pub static STAR_5: &[Command] = &[
    Command::new("ee-upload", "gps.sgee", UPLOAD, &[UPLOAD_FILE, FOLDER.optional(), SYSTEM, FORCE], plan_upload),
    Command::new("ee-serve", "ee-store", SERVE, &[FOLDER, SECONDS], plan_serving),
    Command::new("ee-start", "", START, &[SYSTEM, FORCE], |call| step(start(call), "start")),
    Command::new("ee-size", "size=10329", SIZED, &[SYSTEM, SIZE, SPARE], |call| step(call.sentence("PSRF114,4A"), "size")),
    Command::new("ee-packet", "number=1 data=62123106", PACKET, &[SYSTEM, NUMBER, DATA], one_packet),
    Command::new("ee-age", "1", AGE, &[integer("satellite", 1, 32, "its PRN or slot"), SYSTEM], |call| {
        let mask = 1u32 << (call.int("satellite") - 1);
        age(nmea(format!("PSRF114,4C,{},{mask:08x},0", call.field("system"))), "satellites", "ee-age")
    }),
    Command::new("sgee-age", "prn=1", SERVER_AGE, &[SYSTEM, PRN, SPARE], |call| age(call.sentence("PSRF114,4D"), "age", "sgee-age")),
    Command::new("ee-host-content", "sequence=1 file=gps-broadcast offset=0 data=00000F0600F000004A00", CONTENT,
        &[SYSTEM, SEQUENCE, FILE, OFFSET, DATA], host_content),
    Command::new("ee-host-ack", "53", HOST_ACK, &[one_of("request", &[53, 54, 55], "the request's sub id"), RESULT, REASON, SYSTEM], host_ack)
        .unconfirmed("the example answers sub id 23, where the text lists 53 to 55"),
    Command::new("ee-sync", "header=01010200", "Tell the receiver of a new file in host storage",
        &[SYSTEM, integer("retry", 0, 255, "how often this was sent before").default("0"), bytes("header", 600, "the converted file's header")],
        |call| {
            let fields = format!("{:x},{:x},{}", call.int("retry"), call.bytes("header").len(), call.field("header"));
            step(Dialect::of(call).sentence("", "5C", &fields), "sync")
        }),
];

#[derive(Clone, Copy)]
pub enum Dialect {
    Star4,
    Star5 { system: u32 },
}

impl Dialect {
    fn of(call: &Call) -> Self {
        call.maybe("system").map_or(Self::Star4, |system| Self::Star5 { system: system as u32 })
    }

    fn sentence(self, sub_on_4: &str, sub_on_5: &str, fields: &str) -> Packet {
        nmea(match self {
            Self::Star4 => format!("PSRF114,{sub_on_4},{fields}"),
            Self::Star5 { system } => format!("PSRF114,{sub_on_5},{system},{fields},0"),
        })
    }

    fn packet(self, number: usize, data: &[u8]) -> Packet {
        self.sentence("18", "4B", &format!("{number},{},{}", data.len(), hex_fields(data)))
    }

    /// `blocks` are offsets and their content.
    pub fn content(self, sequence: u32, file: u32, blocks: &[(u32, Vec<u8>)]) -> Packet {
        let mut fields = vec![format!("{sequence:x},{file:x},{:x}", blocks.len())];
        fields.extend(blocks.iter().map(|(offset, data)| format!("{:x},{offset:x}", data.len())));
        fields.extend(blocks.iter().filter(|(_, data)| !data.is_empty()).map(|(_, data)| hex_fields(data)));
        self.sentence("1b", "4E", &fields.join(","))
    }

    pub fn host_ack(self, request: u32, result: u32, reason: u32) -> Packet {
        self.sentence("1c", "4F", &format!("9c,{request},{result},{reason}"))
    }
}

fn hex_fields(data: &[u8]) -> String {
    DATA.field(&Given::Bytes(data.into()))
}

fn start(call: &Call) -> Packet {
    Dialect::of(call).sentence("16", "49", if call.word("force") == "on" { "80" } else { "0" })
}

fn acknowledgement(step: &'static str) -> Expect {
    Expect::fields("PSRF156", move |reply| match (reply.text("acknowledged") == step, reply.text("result")) {
        (true, "ack") => Some(Reply::Acknowledged),
        (true, _) => Some(Reply::Refused(reply.get("reason").to_string())),
        (false, _) => None,
    })
}

fn step(packet: Packet, step: &'static str) -> Planned {
    Ok(Plan::send(packet).answered(acknowledgement(step)))
}

fn one_packet(call: &Call) -> Planned {
    step(Dialect::of(call).packet(call.int("number") as usize, call.bytes("data")), "packet")
}

/// A poll that is answered by a reply with `field`, or refused by a NACK.
fn age(poll: Packet, field: &'static str, step: &'static str) -> Planned {
    Ok(Plan::send(poll).answered(Expect::fields("PSRF156", move |reply| {
        if reply.text("acknowledged") == step && reply.text("result") == "nack" {
            return Some(Reply::Refused(reply.get("reason").to_string()));
        }
        reply.0.iter().any(|entry| entry.name == field).then(|| Reply::Told(reply.to_string()))
    })))
}

fn host_content(call: &Call) -> Planned {
    let block = (call.int("offset"), call.bytes("data").to_vec());
    Ok(Plan::send(Dialect::of(call).content(call.int("sequence"), call.int("file"), &[block])))
}

fn host_ack(call: &Call) -> Planned {
    Ok(Plan::send(Dialect::of(call).host_ack(call.int("request"), call.int("result"), call.int("reason"))))
}

fn plan_serving(call: &Call) -> Planned {
    let (folder, time) = (call.path("folder"), Duration::from_secs(call.int("for").into()));
    call.context.assume("each request");
    let dialect = if call.context.family == &super::STAR_5 { Dialect::Star5 { system: 0 } } else { Dialect::Star4 };
    let first_request = if matches!(dialect, Dialect::Star4) { 23 } else { 53 };
    Ok(Plan::job(vec![dialect.host_ack(first_request, 0, 0)], move |link| host_storage::serve(link, &folder, time)))
}

fn plan_upload(call: &Call) -> Planned {
    let dialect = Dialect::of(call);
    let mut steps = vec![(start(call), "start")];
    match call.file("file")? {
        Some(file) if file.is_empty() => return Err(Stop::Unable(format!("{} is empty", call.path("file").display()))),
        Some(file) => {
            steps.push((dialect.sentence("17", "4A", &format!("{:x}", file.len())), "size"));
            steps.extend(
                file.chunks(PACKET_BYTES).zip(1..).map(|(data, number)| (dialect.packet(number, data), "packet")),
            );
        }
        None => {}
    }
    let folder = Some(call.path("folder")).filter(|folder| !folder.as_os_str().is_empty());
    Ok(Plan::job(steps.iter().map(|(packet, _)| packet.clone()).collect(), move |link| {
        for (done, (packet, step)) in steps.iter().enumerate() {
            link.progress(done, Some(steps.len()));
            deliver(link, packet, step, folder.as_ref())?;
        }
        Ok(format!("the receiver acknowledged all {} packets", steps.len() - 2))
    }))
}

fn deliver(
    link: &mut dyn Exchange,
    packet: &Packet,
    step: &'static str,
    folder: Option<&PathBuf>,
) -> Result<(), Failure> {
    let judge = acknowledgement(step).read;
    for attempt in 0..link.attempts() {
        link.send(packet)?;
        let deadline = link.now() + link.patience();
        let wanted =
            |frame: &crate::frame::Frame| judge(frame).is_some() || folder.is_some() && host_storage::is_request(frame);
        while let Some(reply) = link.receive(deadline.saturating_sub(link.now()), &wanted)? {
            match (judge(&reply.frame()), folder) {
                // The first copy did arrive, and its acknowledgement was lost.
                (Some(Reply::Refused(why)), _) if attempt > 0 && why == "packet out of sequence" => return Ok(()),
                (Some(Reply::Refused(why)), _) => {
                    return Err(Failure::Refused(format!("the upload's {step}: {why}")));
                }
                (Some(_), _) => return Ok(()),
                (None, Some(folder)) => host_storage::answer(link, folder, &reply)?,
                (None, None) => {}
            }
        }
    }
    Err(Failure::Unanswered(format!("the upload's {step} was not acknowledged in any try")))
}
