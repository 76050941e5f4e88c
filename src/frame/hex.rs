//! Bytes as upper-case hex, and back.

pub fn digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

pub fn byte(high: u8, low: u8) -> Option<u8> {
    Some(digit(high)? << 4 | digit(low)?)
}

/// Whether a line holds a row of a dump: eight groups of one or two bytes, one after the other.
pub fn is_dump_row(line: &[u8]) -> bool {
    let is_group = |word: &[u8]| matches!(word.len(), 2 | 4) && word.iter().all(u8::is_ascii_hexdigit);
    let mut run = 0;
    for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
        run = if is_group(word) { run + 1 } else { 0 };
        if run == 8 {
            return true;
        }
    }
    false
}

pub fn encode(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|half| char::from(DIGITS[usize::from(half)])).collect()
}

/// Reads pairs of digits. Spaces, commas, colons and `0x` may stand between bytes.
pub fn decode(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in text.split([' ', '\t', ',', ':']) {
        let word = word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word);
        for pair in word.as_bytes().chunks(2) {
            bytes.push(byte(pair[0], *pair.get(1)?)?);
        }
    }
    Some(bytes)
}
