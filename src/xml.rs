//! A tree of XML elements. Text in it is escaped when written, whatever it holds.

use std::fmt::Display;

use quick_xml::{
    Writer,
    events::{BytesDecl, BytesStart, Event},
};

pub(crate) struct Element {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Element>,
}

pub(crate) fn element(name: &'static str) -> Element {
    Element { name, attributes: Vec::new(), children: Vec::new() }
}

/// `text` with a space for each character that XML or HTML cannot hold even when it is escaped: controls and
/// Unicode's noncharacters.
pub(crate) fn printable(text: &str) -> String {
    let is_noncharacter = |code: u32| code & 0xfffe == 0xfffe || (0xfdd0..=0xfdef).contains(&code);
    text.replace(|character: char| character.is_control() || is_noncharacter(character.into()), " ")
}

impl Element {
    pub fn with(mut self, attribute: &'static str, value: impl Display) -> Self {
        self.attributes.push((attribute, printable(&value.to_string())));
        self
    }

    pub fn with_some(self, attribute: &'static str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |element, value| element.with(attribute, value))
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    /// A whole document with this element as its root.
    pub fn document(&self) -> String {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        let declaration = Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None));
        writer
            .write_event(declaration)
            .and_then(|()| self.write(&mut writer))
            .expect("memory takes any write");
        String::from_utf8_lossy(writer.get_ref()).into_owned() + "\n"
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> std::io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let start = BytesStart::new(self.name).with_attributes(attributes);
        if self.children.is_empty() {
            return writer.write_event(Event::Empty(start));
        }
        writer.write_event(Event::Start(start.borrow()))?;
        self.children.iter().try_for_each(|child| child.write(writer))?;
        writer.write_event(Event::End(start.to_end()))
    }
}
