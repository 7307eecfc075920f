//! N-Quads, a line at a time, and TriG, a whole document at a time, through oxttl.

use foldhash::HashMap;
use oxrdf::{GraphName, Quad};
use oxttl::{NQuadsParser, TriGParser};

use super::nodes::Nodes;
use super::triples::{self, Terms};
use crate::fault::{Code, Fault, Result};
use crate::format::Format;
use crate::options::NamedGraphs;
use crate::syntax::grammar::TextReader;
use crate::syntax::{Emitter, breach};

pub(in crate::syntax) struct Datasets(pub Format);

impl TextReader for Datasets {
    fn step(
        &mut self,
        bytes: &[u8],
        offset: u64,
        last: bool,
        out: &mut Emitter,
    ) -> Result<Option<usize>> {
        let line = memchr::memchr(b'\n', bytes).filter(|_| self.0 == Format::NQuads);
        let Some(length) = line.map(|end| end + 1).or(last.then_some(bytes.len())) else {
            return Ok(None);
        };
        let quads: std::result::Result<Vec<Quad>, _> = if self.0 == Format::NQuads {
            NQuadsParser::new().for_slice(&bytes[..length]).collect()
        } else {
            TriGParser::new().for_slice(bytes).collect()
        };
        let nodes = &mut Nodes { unnamed: &mut HashMap::default(), offset };
        for quad in quads.map_err(|error| breach(error.message()))? {
            let first = out.batch.triple_count();
            let graph = match &quad.graph_name {
                GraphName::NamedNode(iri) => Some(nodes.iri(iri.as_str(), out)?),
                GraphName::BlankNode(node) => Some(nodes.blank(node.as_str(), out)?),
                GraphName::DefaultGraph => None,
            };
            if graph.is_some() && out.named_graphs == NamedGraphs::Refuse {
                let message = "a statement is in a named graph; --to nquads or --to trig keeps \
                               the names of graphs, and --merge-graphs drops them";
                return Err(Fault::new(Code::NamedGraph, message));
            }
            triples::add(quad.as_ref().into(), nodes, out)?;
            if let Some(graph) = graph.filter(|_| out.named_graphs == NamedGraphs::Keep) {
                out.batch.name_graph(first, graph);
            }
        }
        Ok(Some(length))
    }
}
