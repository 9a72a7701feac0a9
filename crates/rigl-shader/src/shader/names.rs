//! Gives names to the values that naga's WGSL calls `_e` and a number.

use std::collections::{HashMap, HashSet};

use naga::Function;

fn is_boundary(letter: char) -> bool {
    !letter.is_alphanumeric() && letter != '_'
}

/// The entry point's values get the names that they were built with, where naga has dropped those.
/// Any other is named after the function or the variable that it comes from.
pub(super) fn with_values_named(text: &str, entry_point: &Function) -> String {
    let words: HashSet<&str> = text.split(is_boundary).collect();
    let given = (entry_point.named_expressions.iter())
        .map(|(value, name)| (format!("_e{}", value.index()), name.as_str()));
    let given = HashMap::from_iter(given);
    let named =
        |function: &str| match function.contains("@vertex") || function.contains("@fragment") {
            true => name_values(function, &words, &given),
            false => name_values(function, &words, &HashMap::new()),
        };
    text.split_inclusive("\n}\n").map(named).collect()
}

fn name_values(function: &str, words: &HashSet<&str>, given: &HashMap<String, &str>) -> String {
    let mut local: HashSet<&str> = function.split(is_boundary).collect();
    let (mut names, mut counts) = (HashMap::new(), HashMap::<_, u32>::new());
    let definitions = function
        .lines()
        .filter_map(|line| line.trim().strip_prefix("let ")?.split_once(" = "));
    for (value, expression) in definitions.filter(|(value, _)| value.starts_with("_e")) {
        if let Some(&name) = given.get(value).filter(|name| local.insert(name)) {
            names.insert(value, name.to_owned());
        } else if let Some(origin) = origin(expression) {
            let count = counts.entry(origin).or_default();
            let mut candidates = std::iter::repeat_with(|| {
                *count += 1;
                format!("{origin}_{count}")
            });
            names.extend(
                candidates
                    .find(|name| !words.contains(&**name))
                    .map(|name| (value, name)),
            );
        }
    }
    let renamed = function.split_inclusive(is_boundary).flat_map(|piece| {
        let (word, boundary) = piece.split_at(piece.trim_end_matches(is_boundary).len());
        [names.get(word).map_or(word, String::as_str), boundary]
    });
    renamed.collect()
}

/// The function that an expression calls, or the variable or member that it reads.
fn origin(expression: &str) -> Option<&str> {
    let path = expression
        .trim_start_matches(['(', '*'])
        .split(['(', ' ', '<'])
        .next()?;
    let mut parts = path
        .split('.')
        .filter_map(|part| part.split(is_boundary).next());
    let is_name = |part: &&str| part.starts_with(char::is_alphabetic) && part.len() > 1;
    let is_number = |letter: char| letter.is_ascii_digit() || letter == '_';
    // Without a number of its own, so that two origins cannot lead to one name.
    let name = parts.rfind(is_name)?;
    Some(
        name.rsplit_once('_')
            .filter(|(_, end)| end.chars().all(is_number))
            .map_or(name, |it| it.0),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_are_named_after_their_origins_and_hide_nothing() {
        let text = "var<private> fog_1: f32;\nfn f() {\n let _e1 = scene.lights[i].ambient;\n \
                    let _e12 = fog(_e1);\n let _e3 = fog_1;\n return (_e12 + _e3);\n}\n";
        let named = "var<private> fog_1: f32;\nfn f() {\n let ambient_1 = scene.lights[i].ambient;\n \
                     let fog_2 = fog(ambient_1);\n let fog_3 = fog_1;\n return (fog_2 + fog_3);\n}\n";
        assert_eq!(super::with_values_named(text, &Default::default()), named);
    }
}
