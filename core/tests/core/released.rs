//! The signatures that have been released, written as a program would depend on them. If this file
//! stops compiling, such a program does too. Lines are only ever added.
//!
//! `scripts/test-api` checks the rest: that no item, variant, field or trait has gone.
#![allow(clippy::type_complexity)]

use orbitgen_core::anf::{Anf, Counterexample, Family, Search, Transforms, Z4Function};
use orbitgen_core::code::{Code, CodeClass};
use orbitgen_core::input::{Entry, Format, Options, read_graphs};
use orbitgen_core::*;
use std::str::FromStr;

type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);
type Checked<T> = Result<T, Error>;

const _: (usize, usize, u32, [Kind; 3]) =
    (Graph::MAX_VERTICES, MAX_CANON_VERTICES, SCHEME, Kind::ALL);
const _: fn(usize) -> Checked<Graph> = Graph::empty;
const _: fn(usize, Vec<(usize, usize)>) -> Checked<Graph> = Graph::from_edges;
const _: [fn(&Graph) -> usize; 2] = [Graph::n, Graph::edge_count];
const _: fn(&Graph) -> &[u64] = Graph::rows;
const _: fn(&Graph, usize, usize) -> bool = Graph::has_edge;
const _: [fn(&mut Graph, usize, usize) -> Checked<()>; 2] = [Graph::add_edge, Graph::pivot];
const _: fn(&mut Graph, usize) -> Checked<()> = Graph::local_complement;
const _: fn(&mut Graph, Move) -> Checked<()> = Graph::apply;
const _: fn(&Graph, &[usize]) -> Checked<Graph> = Graph::relabel;
const _: fn(&Graph) -> bool = Graph::is_connected;
const _: fn(&Graph) -> Option<u64> = Graph::bipartition;
const _: fn(&Graph) -> (Vec<(usize, usize)>, Vec<u64>) =
    |it| (it.edges().collect(), it.components().collect());
const _: fn(&str) -> Checked<Graph> = Graph::from_str;

const _: fn(Kind) -> &'static str = Kind::name;
const _: fn(Kind) -> usize = Kind::max_level;
const _: fn(Kind, usize) -> Checked<()> = Kind::check_level;
const _: fn(Kind, &Graph) -> Checked<()> = Kind::check_graph;
const _: fn(&str) -> Checked<Kind> = Kind::from_str;
const _: fn(&str) -> Checked<Move> = Move::from_str;

// These enums are exhaustive, so they can gain no variant.
const _: fn(Kind) = |(Kind::Lc | Kind::Pivot | Kind::Bipartite)| ();
const _: fn(Move) -> [usize; 2] = |(Move::Lc(u @ v) | Move::Pivot(u, v))| [u, v];
const _: fn(Labels) = |(Labels::Ignored | Labels::Kept)| ();
const _: fn(Transforms) = |(Transforms::Ih | Transforms::Hn | Transforms::Ihn)| ();

const _: fn(Kind, &Graph) -> Checked<Canonical> = canon;
const _: fn(Canonical) -> (Graph, u128) = |it| (it.representative, it.aut_order);
const _: [fn(Kind, &Graph, &Graph) -> Checked<Option<Witness>>; 2] =
    [equivalent, equivalent_labelled];
const _: fn(Witness) -> (Vec<Move>, Vec<usize>) = |it| (it.moves, it.permutation);
const _: fn(&Witness, &Graph) -> Checked<Graph> = Witness::replay;
const _: fn(&Witness, &Graph) -> Checked<Vec<Clifford>> = Witness::cliffords;
const _: fn(Kind, &Graph, Labels, usize) -> Checked<Box<dyn Iterator<Item = Checked<Graph>>>> =
    |kind, graph, labels, limit| Ok(Box::new(orbit(kind, graph, labels, limit)?));
const _: fn(&Graph) -> Checked<Box<dyn Iterator<Item = Graph> + Send>> =
    |graph| Ok(Box::new(bipartite_extensions(graph)?));
const _: fn(Kind, &Graph) -> Checked<u64> = labelled_orbit_size;
const _: fn(&Graph) -> Checked<StateFacts> = StateFacts::of;
const _: fn(StateFacts) -> (Option<usize>, Vec<u64>, bool, bool) =
    |it| (it.distance, it.weight_enumerator, it.type_ii, it.holds_bipartite);
const _: fn(&Graph, Progress) -> Checked<Vec<u64>> = interlace_polynomial;
const _: fn(Watcher) -> &(dyn Fn(f64) -> bool + Sync) = |it| it;
const _: fn(&str) -> Checked<Operation> = Operation::from_str;
const _: fn(Move, usize) -> [Operation; 4] =
    |step, v| [Operation::Move(step), Operation::X(v, Some(v)), Operation::Y(v), Operation::Z(v)];
const _: fn(&Graph, &[Operation]) -> Checked<Minor> = Minor::after;
const _: fn(&Minor, &Graph) -> Checked<Graph> = Minor::replay;
const _: fn(Minor) -> (Vec<Move>, Vec<usize>) = |it| (it.moves, it.vertices);
const _: fn(Kind, &Graph, &Graph, Watcher) -> Checked<Option<Minor>> = find_minor;
const _: fn(Kind, &Graph, &Graph, &[usize], Watcher) -> Checked<Option<Minor>> = find_minor_on;
const _: fn(&Graph, &[usize]) -> Checked<usize> = cut_rank;
const _: fn(&Graph, Watcher) -> Checked<Widths> = Widths::of;
const _: fn(Widths) -> (usize, Option<Decomposition>, usize, Vec<usize>) =
    |it| (it.rank_width, it.decomposition, it.linear_rank_width, it.order);
const _: fn(Decomposition) -> Result<usize, [Decomposition; 2]> = |it| match it {
    Decomposition::Vertex(v) => Ok(v),
    Decomposition::Pair(pair) => Err(*pair),
};
const _: fn(Kind, &Graph, Labels, usize, Watcher) -> Checked<Vec<Member>> = fewest_edges;
const _: fn(Kind, &Graph, u64, std::time::Duration, Watcher) -> Checked<Member> = few_edges;
const _: fn(Member) -> (Graph, Vec<Move>) = |it| (it.graph, it.moves);
const _: fn(&Graph) -> Picture = Picture::of_graph;
const _: fn(Kind, &Graph, Labels, usize) -> Checked<Picture> = Picture::of_orbit;
const _: fn(&Picture, PictureFormat) -> String = Picture::render;

const _: [fn(String) -> Error; 4] =
    [Error::UnknownKind, Error::UnknownMove, Error::Graph6, Error::NotAllowed];
const _: [fn(usize) -> Error; 2] = [Error::RepeatedVertex, Error::Measured];
const _: fn(usize, String) -> Error =
    |number, operation| Error::InOperation { number, operation, cause: Box::new(Error::Stopped) };
const _: [fn(usize) -> Error; 3] = [Error::Loop, Error::NotAPermutation, Error::OrbitTooLarge];
const _: [fn(&'static str) -> Error; 2] = [Error::SelfCheck, Error::Damaged];
const _: fn(usize, usize) -> Error = Error::NoSuchEdge;
const _: fn(usize, &'static str) -> [Error; 3] = |n, task| {
    [
        Error::TooManyVertices { n, limit: n, task },
        Error::NoSuchVertex { vertex: n, n },
        Error::TooLarge { found: n, unit: task, limit: n, task },
    ]
};

const _: fn(&[u8], Options) -> Result<Vec<Entry>, ParseError> =
    |text, options| read_graphs(text, options).collect();
const _: fn(Options) -> (Option<Format>, Option<usize>, Option<usize>) =
    |it| (it.format, it.first_vertex, it.vertices);
const _: fn(Entry) -> (usize, Graph, bool) = |it| (it.line, it.graph, it.needed_phase_gates);
const _: fn(Options) -> (Option<bool>, bool) = |it| (it.qubit_0_last, it.several);
const _: fn(Entry) -> (Option<Vec<Clifford>>, &'static str) = |it| (it.gates, it.format);
const _: fn(Entry) -> [Vec<String>; 2] = |it| [it.names, it.warnings];
const _: fn(&Graph, &[Move], [Option<&[Clifford]>; 2]) -> Checked<Vec<Clifford>> =
    Clifford::between;
const _: fn(ParseError) -> (usize, String) = |it| (it.line, it.cause);

const _: fn(Kind, usize, &Selection) -> Checked<Classes> = generate;
const _: fn(Classes) -> Box<dyn Iterator<Item = Checked<Class>> + Send> = |it| Box::new(it);
const _: fn(&Classes) -> std::sync::Arc<std::sync::atomic::AtomicBool> = Classes::stop_flag;
const _: fn(Class) -> (Graph, u128) = |it| (it.graph, it.aut_order);
const _: fn(Selection) -> (Restrictions, [bool; 2], Option<(u64, u64)>) =
    |it| (it.restrictions, [it.connected, it.obstructions], it.part);
const _: fn(Restrictions) -> ([Option<usize>; 3], bool, Vec<Graph>) =
    |it| ([it.min_distance, it.max_rank_width, it.max_linear_rank_width], it.type_ii, it.avoid);
const _: fn(&Restrictions, Kind, &Graph) -> Checked<bool> = Restrictions::admit;

const _: fn(Kind, usize, Progress) -> Checked<Vec<FormulaCounts>> = count_by_formula;
const _: fn(FormulaCounts) -> (usize, [num_bigint::BigUint; 2], Option<FormulaCodeCounts>) =
    |it| (it.n, [it.connected, it.total], it.codes);
const _: fn(FormulaCodeCounts) -> [num_bigint::BigUint; 3] =
    |it| [it.indecomposable, it.isodual, it.all];
const _: usize = MAX_FORMULA_VERTICES;

const _: fn(usize, Vec<u64>) -> Checked<Code> = Code::new;
const _: fn(std::fs::File) -> Result<Code, ParseError> = Code::read;
const _: fn(&Graph) -> Checked<Code> = Code::from_graph;
const _: [fn(&Code) -> usize; 2] = [Code::n, Code::k];
const _: fn(&Code) -> &[u64] = Code::rows;
const _: fn(&Code) -> Vec<String> = Code::row_strings;
const _: fn(&Code) -> u64 = Code::information_set;
const _: fn(&Code) -> Graph = Code::graph;
const _: fn(&Code) -> Code = Code::dual;
const _: fn(&Code) -> bool = Code::is_self_dual;
const _: fn(&Code) -> (Code, Vec<usize>) = Code::standard_form;
const _: fn(&Code) -> Checked<Vec<u64>> = Code::weight_enumerator;
const _: fn(&Code) -> Checked<Option<usize>> = Code::distance;
const _: fn(&Code) -> Checked<u64> = Code::information_set_count;
const _: fn(&Code) -> Checked<Box<dyn Iterator<Item = u64> + Send>> =
    |code| Ok(Box::new(code.information_sets()?));
const _: fn(&Code) -> Checked<CodeClass> = Code::class;
const _: fn(&Code, &Code) -> Checked<Option<Vec<usize>>> = Code::equivalent;
const _: fn(CodeClass) -> (Code, u128, bool) = |it| (it.representative, it.aut_order, it.isodual);

const _: fn(Vec<u64>) -> Anf = Anf::from_terms;
const _: fn(&Graph) -> Anf = Anf::from_graph;
const _: fn(std::fs::File) -> Result<Anf, ParseError> = Anf::read;
const _: fn(&str) -> Result<Anf, ParseError> = Anf::from_str;
const _: fn(Anf, usize) -> Checked<Anf> = Anf::with_variables;
const _: [fn(&Anf) -> usize; 2] = [Anf::variables, Anf::degree];
const _: fn(&Anf) -> (Vec<u64>, Vec<(usize, usize)>) =
    |it| (it.terms().collect(), it.pivot_edges().collect());
const _: fn(&Anf) -> Option<Graph> = Anf::to_graph;
const _: fn(&Anf, usize, usize) -> Checked<Anf> = Anf::pivot;
const _: fn(&Anf, usize) -> Checked<Vec<Anf>> = Anf::pivot_orbit;
const _: fn(&Anf, usize) -> Checked<Z4Function> = Anf::local_complement;
const _: fn(&Anf, Transforms, Progress) -> Checked<u64> = Anf::count_flat;
const _: fn(&Anf, Transforms, Progress) -> Checked<Vec<String>> = Anf::list_flat;
const _: fn(&Z4Function) -> Vec<(u64, u8)> = |it| it.terms().collect();
const _: fn(&Z4Function) -> Option<Anf> = Z4Function::halved;
const _: [Transforms; 3] = Transforms::ALL;
const _: fn(Transforms) -> &'static str = Transforms::name;
const _: fn(Transforms, usize) -> usize = Transforms::max_variables;
const _: fn(usize, usize) -> Checked<Family> = Family::new;
const _: fn(Family, &Anf) -> Checked<Anf> = Family::member;
const _: fn(Family) -> [u64; 2] = Family::bounds;
const _: fn(Family) -> Checked<Search> = Family::search;
const _: fn(Search) -> (bool, [u64; 3], Option<Counterexample>) =
    |it| (it.exhaustive, [it.members, it.leaving, it.leaving_by_clique], it.simplest);
const _: fn(Counterexample) -> (Anf, (usize, usize), Anf) = |it| (it.member, it.edge, it.result);

const _: fn(Budget<'static>) -> (u64, Watcher<'static>) =
    |Budget { steps, watcher }| (steps, watcher);
const _: u64 = Budget::DEFAULT_STEPS;
const _: [Gates; 4] = [Gates::Cliffords, Gates::Hadamards, Gates::Paulis, Gates::None];
const _: fn(Group<Witness>) -> (num_bigint::BigUint, Vec<Witness>) = |it| (it.order, it.generators);
const _: fn(Kind, &Graph, Budget) -> Checked<Group<Witness>> = automorphisms;
const _: fn(Kind, &Graph, &Graph, Budget) -> Checked<Option<Witness>> = equivalent_within;
const _: fn(&Witness, &Graph, [Option<&[Clifford]>; 2]) -> Checked<Isometry> = Witness::isometry;
const _: fn(Vec<Clifford>, Vec<usize>) -> Isometry =
    |cliffords, permutation| Isometry { cliffords, permutation };
const _: fn(&Isometry, &StabiliserCode) -> Checked<StabiliserCode> = Isometry::replay;
const _: fn(&Isometry) -> String = |it| cycles(&it.on_letters());
const _: fn(&[u8], input::Options) -> Result<StabiliserCode, ParseError> =
    |text, options| StabiliserCode::read(text, options);
const _: fn(&Graph) -> StabiliserCode = StabiliserCode::from_graph;
const _: fn(&input::Entry) -> StabiliserCode = input::Entry::code;
const _: fn(&StabiliserCode) -> (usize, usize, Vec<String>, Vec<u64>) =
    |it| (it.n(), it.k(), it.generators(), it.components());
const _: fn(&StabiliserCode, Budget) -> Checked<Option<usize>> = StabiliserCode::distance;
const _: fn(&StabiliserCode, &StabiliserCode, Gates, Budget) -> Checked<Option<Isometry>> =
    StabiliserCode::equivalent;
const _: fn(&StabiliserCode, &StabiliserCode, Gates) -> Checked<Option<Isometry>> =
    StabiliserCode::equivalent_labelled;
const _: fn(&StabiliserCode, Gates, Budget) -> Checked<Group<Isometry>> =
    StabiliserCode::automorphisms;
const _: fn(&StabiliserCode, Gates) -> Checked<Group<Isometry>> =
    StabiliserCode::automorphisms_labelled;
const _: fn(&code::Code, Budget) -> Checked<Group<Vec<usize>>> = code::Code::automorphisms;
const _: fn(&code::Code, Budget) -> Checked<Option<usize>> = code::Code::distance_within;
const _: fn(&code::Code, &code::Code, Budget) -> Checked<Option<Vec<usize>>> =
    code::Code::equivalent_within;
const _: [fn(&Graph) -> bool; 2] = [StateFacts::is_type_ii, StateFacts::holds_bipartite];
