//! Draws the frame times as bars, each workload to its own scale.

use super::Row;
use crate::driver::Driver;

const COLORS: [&str; 3] = ["#d9730d", "#5b7c99", "#9aa5ad"];
const BAR_HEIGHT: usize = 16;
const GROUP_HEIGHT: usize = 3 * BAR_HEIGHT + 14;
const LONGEST_BAR: f64 = 400.0;

pub(super) fn svg(rows: &[Row<'_>]) -> String {
    let mut shapes = String::new();
    for (group, (workload, measurements)) in rows.iter().enumerate() {
        let (top, times) = (
            36 + group * GROUP_HEIGHT,
            measurements.each_ref().map(|it| it.frame.median()),
        );
        let slowest = times.into_iter().fold(0.0, f64::max);
        shapes += &format!(
            "<text x=\"10\" y=\"{}\" font-weight=\"bold\">{workload}</text>\n",
            top + 28
        );
        for (i, (driver, time)) in Driver::ALL.into_iter().zip(times).enumerate() {
            let (y, width) = (top + i * BAR_HEIGHT, time / slowest * LONGEST_BAR);
            shapes += &format!(
                "<rect x=\"100\" y=\"{y}\" width=\"{width:.1}\" height=\"14\" fill=\"{}\"/>\
                 <text x=\"{:.1}\" y=\"{}\">{} {time:.1}</text>\n",
                COLORS[i],
                106.0 + width,
                y + 11,
                driver.name(),
            );
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"620\" height=\"{}\" font-family=\"sans-serif\" \
         font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"10\" y=\"20\">Milliseconds per frame. Shorter is better.</text>\n{shapes}</svg>\n",
        36 + rows.len() * GROUP_HEIGHT
    )
}
