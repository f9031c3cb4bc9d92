//! LEB128, in which tallies and blocks are stored: seven bits a byte, the lowest first. Every byte
//! of a number but the last has its top bit set.

use crate::Error;

/// Takes a number from the front of the bytes.
#[inline]
pub fn read_number(bytes: &mut &[u8]) -> Result<u128, Error> {
    if let [byte @ ..0x80, rest @ ..] = *bytes {
        *bytes = rest;
        return Ok((*byte).into());
    }
    let mut number = 0;
    // 18 bytes hold 126 bits, more than any group order or count needs.
    for (index, &byte) in bytes.iter().enumerate().take(18) {
        number |= u128::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            *bytes = &bytes[index + 1..];
            return Ok(number);
        }
    }
    Err(Error::Damaged("a number is cut short or too long"))
}

#[inline]
pub(crate) fn write_number(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
