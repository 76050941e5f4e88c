//! Reading the sender's speed off the noise. A port that is several times too fast sees each bit several times, so
//! that only a few values of a byte can come of it.

/// Beyond this, the start bit fills the whole byte.
const WIDEST: u32 = 8;
const ENOUGH: usize = 16;

/// How often each value has come.
#[derive(Debug)]
pub struct ByteCounts([usize; 256]);

impl Default for ByteCounts {
    fn default() -> Self {
        Self([0; 256])
    }
}

/// The bytes that can be read where each bit, the start bit first, is seen `stretch` times.
fn possible(stretch: u32) -> Vec<u8> {
    let read = |sent: u32| (0..8).map(|place| ((sent >> ((place + 1) / stretch) & 1) as u8) << place).sum();
    (0..1 << (WIDEST / stretch)).map(|data| read(data << 1)).collect()
}

impl ByteCounts {
    pub fn add(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.0[usize::from(*byte)] += 1);
    }

    /// Whether they are what a port at `ours` makes of a sender at `theirs`: nearly all of those values, and most of
    /// those values among them.
    pub fn fit(&self, theirs: u32, ours: u32) -> bool {
        let stretch = ours.checked_div(theirs).filter(|times| (2..=WIDEST).contains(times) && times * theirs == ours);
        let Some(values) = stretch.map(possible) else { return false };
        let counts: Vec<usize> = values.iter().map(|value| self.0[usize::from(*value)]).collect();
        let (all, fitting) = (self.0.iter().sum::<usize>(), counts.iter().sum::<usize>());
        let kinds = counts.iter().filter(|count| **count > 0).count();
        all >= ENOUGH && fitting * 20 >= all * 19 && kinds * 3 >= values.len() * 2
    }
}
