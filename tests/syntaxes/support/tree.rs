//! A tree of elements, written as XML or in random spellings of ZML.

use fastrand::Rng;

use super::graph::E;

pub enum Node {
    Element(String, Vec<(&'static str, String)>, Vec<Node>),
    Text(String),
    Markup(&'static str),
}

pub fn element<const N: usize>(
    name: &str,
    attributes: [(&'static str, String); N],
    children: impl IntoIterator<Item = Node>,
) -> Node {
    Node::Element(name.into(), attributes.into(), children.into_iter().collect())
}

impl Node {
    pub fn with(mut self, name: &'static str, value: String) -> Self {
        if let Self::Element(_, attributes, _) = &mut self {
            attributes.push((name, value));
        }
        self
    }

    pub fn xml(&self) -> String {
        let escape =
            |c: char| if "<>&\r".contains(c) { format!("&#{};", c as u32) } else { c.into() };
        match self {
            Self::Element(name, attributes, children) => {
                let attributes: String =
                    attributes.iter().map(|(k, v)| format!(" {k}='{v}'")).collect();
                format!("<{name}{attributes}>{}</{name}>", xml(children))
            }
            Self::Text(text) => text.chars().map(escape).collect(),
            Self::Markup(text) => (*text).into(),
        }
    }

    /// The rest of a line at `column`, and the lines below it.
    fn zml(&self, column: usize, rng: &mut Rng) -> String {
        let escape = |c: char| if c.is_ascii() { c.escape_default().to_string() } else { c.into() };
        match self {
            Self::Text(text) if !text.contains(['\n', '\r']) && rng.bool() => format!("`{text}\n"),
            Self::Text(text) => {
                let quote = rng.choice(["'", "\"", "'''", "\"\"\""]).unwrap();
                format!("{quote}{}{quote}\n", text.chars().map(escape).collect::<String>())
            }
            Self::Markup(text) => format!("r'{text}'\n"),
            Self::Element(name, attributes, children) => {
                let local = name.strip_prefix("e:").filter(|_| rng.bool());
                let name = local.map_or(name.clone(), |local| format!("{{{E}{local}}}"));
                let attributes: Vec<_> =
                    attributes.iter().map(|(k, v)| format!("{k}='{v}'")).collect();
                let head = match rng.u8(..3) {
                    0 => format!("{name} ({}):", attributes.join(",\n")),
                    1 => format!("{name} \\\n{}:", attributes.join(", ")),
                    _ => format!("{name} {}:", attributes.join(" ")),
                };
                match &children[..] {
                    [child] if rng.bool() => format!("{head} {}", child.zml(column, rng)),
                    _ => format!("{head}\n{}", zml(children, column + rng.usize(1..4), rng)),
                }
            }
        }
    }
}

pub fn xml(nodes: &[Node]) -> String {
    nodes.iter().map(Node::xml).collect()
}

pub fn zml(nodes: &[Node], column: usize, rng: &mut Rng) -> String {
    let line = |node: &Node| {
        let ignored = rng.choice(["", "", "\n", "#! note\n"]).unwrap();
        [ignored, &" ".repeat(column), &node.zml(column, rng)].concat()
    };
    nodes.iter().map(line).collect()
}
