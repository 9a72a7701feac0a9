//! Text files as editors save them.

/// Takes UTF-8, or UTF-16 with a byte-order mark. Gives plain line feeds, or the line at fault.
pub fn decode(bytes: &[u8]) -> Result<String, usize> {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(
            rest.as_chunks().0.iter().map(|&it| unit(it)),
        ))
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => str::from_utf8(bytes)
            .map_err(|error| line_of(bytes, error.valid_up_to()))?
            .into(),
    };
    if let Some(at) = text.find('\0') {
        return Err(line_of(text.as_bytes(), at));
    }
    Ok(text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// From 1.
pub fn line_of(text: &[u8], position: usize) -> usize {
    1 + text
        .iter()
        .take(position)
        .filter(|&&byte| byte == b'\n')
        .count()
}
