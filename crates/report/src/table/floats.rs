//! The LaTeX floats that hold the parts of a table.

use super::tex::escape;

pub(super) const EMPTY: &str = "% The table is empty.\n";
/// LaTeX can hold only so many floats that are waiting for a page.
const FLOATS_PER_FLUSH: usize = 12;
/// Sets box 0, scaled to the line if it is too wide and the document has `graphicx`.
const SET_BOX: &str = "\\ifdim\\wd0>\\linewidth\\ifdefined\\resizebox\
                       \\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\\usebox0\n";

/// As much of a table as goes in one float.
pub(super) struct Part {
    /// Whether it spans both columns of a two-column page.
    pub(super) is_wide: bool,
    /// The commands that set the size of type and the spacing.
    pub(super) type_size: &'static str,
    pub(super) alignments: String,
    /// All that lies between the top and bottom rules.
    pub(super) body: String,
}

/// The floats, with `caption`, which is LaTeX, above the first and `key` below each.
pub(super) fn write(
    caption: &str,
    label: Option<&str>,
    key: &str,
    parts: impl Iterator<Item = Part>,
) -> String {
    let mut text = String::new();
    for (index, part) in parts.enumerate() {
        if index > 0 && index % FLOATS_PER_FLUSH == 0 {
            text += "\\clearpage\n";
        }
        let (float, places) = if part.is_wide {
            ("table*", "tp")
        } else {
            ("table", "htbp")
        };
        text += &format!("\\begin{{{float}}}[{places}]\n\\centering\n");
        if !caption.is_empty() {
            text += &match index {
                0 => {
                    let label = label.map(|label| format!("\\label{{{label}}}"));
                    format!("\\caption{{{caption}}}{}\n", label.unwrap_or_default())
                }
                _ => "\\tablename~\\thetable\\ (continued)\\par\n".to_owned(),
            };
            text += "\\medskip\n";
        }
        text += part.type_size;
        text += &format!(
            "\\sbox0{{\\begin{{tabular}}{{{}}}\n\\toprule\n",
            part.alignments
        );
        text += &part.body;
        text += "\\bottomrule\n\\end{tabular}}\n";
        text += SET_BOX;
        if !key.is_empty() {
            text += &format!("\\par\\smallskip {}\\par\n", escape(key));
        }
        text += &format!("\\end{{{float}}}\n");
    }
    text
}
