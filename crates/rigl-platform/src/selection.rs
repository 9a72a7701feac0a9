//! Choosing configs by their attributes, as both GLX 1.4 (3.3.3) and EGL 1.4 (3.4.1) do.

/// Both window systems spell it so.
pub const DONT_CARE: i32 = -1;

/// How a config's value has to relate to the one that is asked for.
#[derive(Clone, Copy)]
pub enum Rule {
    Exact,
    AtLeast,
    Mask,
    Ignored,
}

/// An attribute, its rule, and the value that is asked for by default.
pub type Criterion = (i32, Rule, i32);

pub struct Request(Vec<Criterion>);

impl Request {
    /// `None` if one of the attributes is not among the criteria.
    pub fn new(
        criteria: &[Criterion],
        attributes: impl Iterator<Item = (i32, i32)>,
    ) -> Option<Self> {
        let mut criteria = criteria.to_vec();
        for (name, value) in attributes {
            criteria.iter_mut().find(|criterion| criterion.0 == name)?.2 = value;
        }
        Some(Self(criteria))
    }

    pub fn wanted(&self, name: i32) -> i32 {
        self.0
            .iter()
            .find(|criterion| criterion.0 == name)
            .map_or(DONT_CARE, |it| it.2)
    }

    /// A request for the attribute `id` overrides all others.
    pub fn admits(&self, id: i32, value: impl Fn(i32) -> i32) -> bool {
        if self.wanted(id) != DONT_CARE {
            return value(id) == self.wanted(id);
        }
        self.0
            .iter()
            .all(|&(name, ..)| self.admits_value(name, value(name)))
    }

    pub fn admits_value(&self, name: i32, value: i32) -> bool {
        let mut criteria = self.0.iter().filter(|it| it.0 == name);
        criteria.all(|&(_, rule, wanted)| match rule {
            _ if wanted == DONT_CARE => true,
            Rule::Exact => value == wanted,
            Rule::AtLeast => value >= wanted,
            Rule::Mask => value & wanted == wanted,
            Rule::Ignored => true,
        })
    }

    /// A sort key that puts first the most bits in those channels that were asked for.
    pub fn most_bits(&self, channels: &[i32], value: impl Fn(i32) -> i32) -> i32 {
        -channels
            .iter()
            .filter(|&&name| self.wanted(name) > 0)
            .map(|&name| value(name))
            .sum::<i32>()
    }
}
