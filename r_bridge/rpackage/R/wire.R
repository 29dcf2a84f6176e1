# Values cross as serialized bytes. Graphs and functions are first replaced by plain records.

encode <- function(value, callbacks = NULL) {
  serialize(pack(value, callbacks), NULL, xdr = FALSE, version = 2)
}

decode <- function(content) unpack(unserialize(content))

# For r_bridge.from_r and to_r: the result, or NULL and a message.
attempt <- function(result) tryCatch(list(result), error = function(error) list(NULL, conditionMessage(error)))
try_encode <- function(value) attempt(encode(value))
try_decode <- function(content) attempt(decode(content))

pack <- function(value, callbacks) {
  if (is.null(value) || is.atomic(value) || is.data.frame(value)) {
    return(value)
  }
  if (inherits(value, "igraph")) {
    return(pack_graph(value, lean = !is.null(callbacks)))
  }
  if (is.function(value) && !is.null(callbacks)) {
    callbacks$functions <- c(callbacks$functions, value)
    record <- list(id = length(callbacks$functions), for_all_systems = isTRUE(attr(value, "for_all_systems")))
    return(structure(record, class = "survsig_function"))
  }
  if (typeof(value) != "list" || inherits(value, "POSIXlt")) {
    refuse("a value of class '", class(value)[1], "' cannot cross to Python: give vectors, lists, data frames or graphs")
  }
  packed <- lapply(unclass(value), pack, callbacks)
  if (any(startsWith(class(value), "survsig_"))) class(packed) <- class(value)
  packed
}

# A computation needs no layout or other rich attribute, and must not fail over one.
pack_graph <- function(graph, lean) {
  whole <- igraph::graph_attr(graph)
  nodes <- igraph::vertex_attr(graph)
  links <- igraph::edge_attr(graph)
  if (lean) {
    is_plain <- function(values) is.factor(values) || (is.atomic(values) && !is.object(values) && !is.complex(values))
    whole <- whole[intersect(names(whole), c("terminals", "failing"))]
    nodes <- Filter(is_plain, nodes)
    links <- Filter(is_plain, links)
    if (is.null(nodes[["name"]])) nodes[["name"]] <- as.character(seq_len(igraph::vcount(graph)))
  }
  record <- list(
    size = igraph::vcount(graph),
    ends = as.numeric(t(igraph::as_edgelist(graph, names = FALSE))),
    directed = igraph::is_directed(graph),
    graph = pack(whole, NULL),
    nodes = lapply(nodes, unname),
    links = lapply(links, unname),
    is_system = inherits(graph, "system"),
    type_order = sort(unique(c(as.character(nodes[["compType"]]), as.character(links[["compType"]]))))
  )
  structure(record, class = "survsig_graph")
}

unpack <- function(value) {
  if (inherits(value, "survsig_graph")) {
    return(unpack_graph(value))
  }
  if (is.list(value) && !is.object(value)) value[] <- lapply(value, unpack)
  value
}

unpack_graph <- function(record) {
  graph <- igraph::add_edges(igraph::make_empty_graph(record$size, record$directed), record$ends)
  igraph::graph_attr(graph) <- record$graph
  igraph::vertex_attr(graph) <- record$nodes
  igraph::edge_attr(graph) <- record$links
  if (record$is_system) class(graph) <- c("system", class(graph))
  graph
}
