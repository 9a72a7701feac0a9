//! Numbers in a connection's byte order.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };

    pub fn reader(self, bytes: &[u8]) -> Reader<'_> {
        Reader {
            order: self,
            bytes,
            position: 0,
        }
    }

    pub fn writer(self) -> Writer {
        Writer {
            order: self,
            bytes: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the message is too short")]
pub struct TooShort;

#[derive(Clone)]
pub struct Reader<'a> {
    order: ByteOrder,
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    #[inline]
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8], TooShort> {
        let bytes = self.rest().get(..count).ok_or(TooShort)?;
        self.position += count;
        Ok(bytes)
    }

    pub fn skip(&mut self, count: usize) -> Result<&mut Self, TooShort> {
        self.bytes(count)?;
        Ok(self)
    }

    /// A last field needs no padding after it, so this cannot fail.
    #[inline]
    pub fn align(&mut self, bytes: usize) -> &mut Self {
        self.position = self.position.next_multiple_of(bytes);
        self
    }

    /// An unsigned number of up to eight bytes.
    #[inline]
    pub fn number(&mut self, count: usize) -> Result<u64, TooShort> {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        let bytes = self.bytes(count)?.iter();
        Ok(match self.order {
            ByteOrder::Big => bytes.fold(0, append),
            ByteOrder::Little => bytes.rfold(0, append),
        })
    }

    pub fn u8(&mut self) -> Result<u8, TooShort> {
        self.number(1).map(|it| it as u8)
    }

    pub fn u16(&mut self) -> Result<u16, TooShort> {
        self.number(2).map(|it| it as u16)
    }

    pub fn u32(&mut self) -> Result<u32, TooShort> {
        self.number(4).map(|it| it as u32)
    }

    pub fn u32s<const N: usize>(&mut self) -> Result<[u32; N], TooShort> {
        let mut numbers = [0; N];
        for number in &mut numbers {
            *number = self.u32()?;
        }
        Ok(numbers)
    }
}

pub struct Writer {
    order: ByteOrder,
    pub bytes: Vec<u8>,
}

impl Writer {
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    pub fn zeros(&mut self, count: usize) -> &mut Self {
        self.bytes.resize(self.bytes.len() + count, 0);
        self
    }

    pub fn align(&mut self, bytes: usize) -> &mut Self {
        self.zeros(self.bytes.len().next_multiple_of(bytes) - self.bytes.len())
    }

    /// Appends zeros up to this length, unless it has been reached.
    pub fn fill_to(&mut self, length: usize) -> &mut Self {
        self.zeros(length.saturating_sub(self.bytes.len()))
    }

    /// The lowest `count` bytes.
    pub fn number(&mut self, count: usize, number: u64) -> &mut Self {
        match self.order {
            ByteOrder::Big => self.bytes(&number.to_be_bytes()[8 - count..]),
            ByteOrder::Little => self.bytes(&number.to_le_bytes()[..count]),
        }
    }

    pub fn u8(&mut self, number: u8) -> &mut Self {
        self.bytes(&[number])
    }

    pub fn u16(&mut self, number: u16) -> &mut Self {
        self.number(2, number.into())
    }

    pub fn u32(&mut self, number: u32) -> &mut Self {
        self.number(4, number.into())
    }

    pub fn u32s(&mut self, numbers: impl IntoIterator<Item = u32>) -> &mut Self {
        numbers.into_iter().fold(self, Self::u32)
    }

    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }
}
