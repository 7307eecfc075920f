//! Which files a search of a directory takes.

use rdfbulk::Options;

const COMPRESSED: &str = "gz gzip bz2 xz zst zstd";
const ALWAYS: &str = "rdf owl xml rdfs rdfxml xrdf xmp svg svgz xhtml rss rxml zml daml skos foaf \
                      doap zip tar tgz tbz tbz2 txz tzst";

pub fn reads_file_named(options: &Options, name: &str) -> bool {
    let is_among = |extension: &str, known: &str| {
        known.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
    };
    let mut extensions = name.split_once('.').into_iter().flat_map(|(_, all)| all.rsplit('.'));
    let extension = extensions.find(|extension| !is_among(extension, COMPRESSED)).unwrap_or("");
    !name.starts_with("._")
        && (is_among(extension, ALWAYS)
            || options.concatenated && is_among(extension, "txt")
            || options.embedded && is_among(extension, "html htm"))
}
