//! A set of satellite systems, by their RINEX letters.

use std::fmt;

const LETTERS: [char; 7] = ['G', 'R', 'E', 'C', 'J', 'S', 'I'];

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Systems(u8);

fn bit(letter: char) -> u8 {
    LETTERS.iter().position(|known| *known == letter).map_or(0, |place| 1 << place)
}

impl Systems {
    pub fn of(letters: &str) -> Self {
        letters.chars().collect()
    }

    pub fn has(self, letter: char) -> bool {
        self.0 & bit(letter) != 0
    }

    /// How many of these it has.
    pub fn among(self, letters: &str) -> usize {
        letters.chars().filter(|letter| self.has(*letter)).count()
    }

    pub fn set(&mut self, letter: char, on: bool) {
        self.0 = self.0 & !bit(letter) | if on { bit(letter) } else { 0 };
    }

    pub fn letters(self) -> impl Iterator<Item = char> {
        LETTERS.into_iter().filter(move |letter| self.has(*letter))
    }

    /// `1,0,1`: whether it has each of these.
    pub fn flags(self, letters: &str) -> String {
        letters.chars().map(|letter| if self.has(letter) { "1" } else { "0" }).collect::<Vec<_>>().join(",")
    }
}

impl FromIterator<char> for Systems {
    fn from_iter<T: IntoIterator<Item = char>>(letters: T) -> Self {
        Self(letters.into_iter().fold(0, |bits, letter| bits | bit(letter)))
    }
}

impl fmt::Debug for Systems {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.letters().collect::<String>())
    }
}
