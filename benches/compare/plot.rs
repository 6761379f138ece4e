//! The cactus plot: how many files each solver solves within each time.

use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

const SHORTEST: f64 = 0.001;
/// Okabe and Ito's palette, which readers with any colour vision can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];

pub fn cactus(path: &Path, names: &[&str], times: &[Vec<Option<f64>>], limit: f64) -> Result<(), Box<dyn Error>> {
    let files = times[0].len();
    let area = SVGBackend::new(path, (720, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d((SHORTEST..limit).log_scale(), 0..files)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_label_formatter(&|seconds| format!("{seconds}"))
        .label_style(("sans-serif", 16))
        .x_desc("seconds allowed for each file")
        .y_desc(format!("files solved, of {files}"))
        .draw()?;
    for ((&name, times), colour) in names.iter().zip(times).zip(COLOURS.iter().cycle()) {
        let mut solved: Vec<f64> = times.iter().flatten().map(|time| time.max(SHORTEST)).collect();
        solved.sort_by(f64::total_cmp);
        let steps = solved.iter().enumerate().flat_map(|(count, &time)| [(time, count), (time, count + 1)]);
        let style = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(steps.chain([(limit, solved.len())]), style))?
            .label(format!("{name}: {}", solved.len()))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 16))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
