//! Recognises one plain document that the caller feeds to a parser, by the same rules as a load.

use super::binary::is_hdt;
use super::open::layer;
use super::origin::{BUFFER_NAME, Origin, Provenance, input_identity};
use super::selection::Scope;
use super::text::{self, Charset, OtherFormat, PushTranscoder};
use crate::fault::{Code, Fault, Result};
use crate::format::Format;
use crate::options::Options;

/// The number of bytes that [`recognise`] needs, unless the document is shorter.
pub(crate) const HEAD: usize = layer::FIRST_LOOK;

/// What the caller says of a document, as the methods of [`Input`](super::Input) do.
#[derive(Default)]
pub(crate) struct Description {
    pub name: Option<String>,
    pub location: Option<String>,
    pub base: Option<String>,
    pub format: Option<Format>,
}

pub(crate) struct Recognised {
    /// As [`Text::encoding`](super::Text::encoding).
    pub encoding: &'static str,
    /// As [`Text::other_format`](super::Text::other_format).
    pub other_format: Option<OtherFormat>,
    /// `None` for UTF-8. It has not yet seen the head.
    pub transcoder: Option<Box<PushTranscoder>>,
}

/// Gives what a load of one buffer with this start and description would.
pub(crate) fn recognise(
    head: &[u8],
    description: &Description,
    options: &Options,
) -> (Origin, Result<Recognised>) {
    let Description { name, location, base, format } = description;
    let (name, location) = (name.as_deref().unwrap_or(BUFFER_NAME), location.as_deref());
    let mut provenance = Provenance {
        name: name.into(),
        iri: location.map(Into::into),
        base: base.as_deref().or(options.base.as_deref()).map(Into::into),
        scope: Scope::named(format.unwrap_or(options.format)),
        identity: input_identity(&options.blank_salt, location.unwrap_or(name), 0),
        is_anonymous: location.is_none(),
        depth: 0,
        part: None,
        is_single_graph: false,
    };
    provenance.identify(head);
    let recognised = match layer::of_content(head, &provenance) {
        Some(_) => {
            let message =
                "this is compressed or an archive, and a Parser reads only plain documents";
            Err(Fault::new(Code::Container, message).and("a Loader unpacks it"))
        }
        None if is_hdt(head, &provenance) => {
            let message = "HDT cannot be read from front to back, as a Parser would";
            Err(Fault::new(Code::WrongFormat, message).and("a Loader reads it"))
        }
        None => text::detect_charset(head, options).and_then(|charset| {
            let transcoder =
                || (charset != Charset::Utf8).then(|| Box::new(PushTranscoder::new(charset)));
            let mut converted = Vec::new();
            let head = transcoder().map_or(head, |mut transcoder| {
                transcoder.push(head, false, &mut converted);
                &converted
            });
            let other_format = text::choose_format(head, charset, &mut provenance, options)?;
            Ok(Recognised { encoding: charset.name(), other_format, transcoder: transcoder() })
        }),
    };
    (provenance.into_origin(), recognised)
}
