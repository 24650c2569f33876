//! The few SVG elements that the plot needs.

/// The width of a character at the plot's font size, at most.
pub const CHARACTER: f64 = 7.0;

#[derive(Default)]
pub struct Canvas(String);

fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

impl Canvas {
    pub fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        let text = escape(text);
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{text}</text>\n");
    }

    /// A rectangle, with a `tip` for a browser to show over it.
    pub fn rect(&mut self, x: (f64, f64), y: (f64, f64), fill: &str, tip: &str) {
        let (width, height, tip) = (x.1 - x.0, y.1 - y.0, escape(tip));
        self.0 += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             fill=\"{fill}\"><title>{tip}</title></rect>\n",
            x.0, y.0,
        );
    }

    /// A line through `points`. Those that add nothing visible are left out.
    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, style: &str) {
        let tenths = |value: f64| (value * 10.0).round() as i64;
        let mut kept: Vec<(i64, i64)> = Vec::new();
        for (x, y) in points.into_iter().map(|(x, y)| (tenths(x), tenths(y))) {
            match kept[..] {
                [.., last] if last == (x, y) => {}
                [.., before, ref mut last] if before.1 == y && last.1 == y => last.0 = x,
                _ => kept.push((x, y)),
            }
        }
        let show = |&(x, y): &(i64, i64)| format!("{},{}", x as f64 / 10.0, y as f64 / 10.0);
        let points = kept.iter().map(show).collect::<Vec<_>>().join(" ");
        self.0 += &format!("<polyline points=\"{points}\" fill=\"none\" {style}/>\n");
    }

    pub fn finish(self, width: f64, height: f64, title: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\" fill=\"#24292f\" stroke-linejoin=\"round\" role=\"img\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            escape(title),
            self.0,
        )
    }
}
