createSystem <- function(..., types = NULL) {
  graph <- eval(as.call(c(igraph::graph_from_literal, as.list(substitute(list(...)))[-1])), parent.frame())
  nodes <- igraph::vertex_attr(graph, "name")
  if (!all(c("s", "t") %in% nodes)) {
    refuse("a system runs from a node s to a node t, as in createSystem(s -- 1:2 -- t)")
  }
  graph <- igraph::set_vertex_attr(graph, "compType", value = ifelse(nodes %in% c("s", "t"), NA_character_, "T1"))
  class(graph) <- c("system", class(graph))
  if (is.null(types)) graph else setCompTypes(graph, types)
}

setCompTypes <- function(sys, types) {
  if (!inherits(sys, "igraph")) {
    return(call_python("setCompTypes", sys = sys, types = types))
  }
  # The old types may be incomplete, and only the new ones come back, so that every other attribute stays as it is.
  class(sys) <- setdiff(class(sys), "system")
  typed <- call_python("setCompTypes", sys = sys, types = types)
  for (name in c("name", "compType")) {
    igraph::vertex_attr(sys, name) <- igraph::vertex_attr(typed, name)
  }
  if ("compType" %in% igraph::edge_attr_names(typed)) {
    igraph::edge_attr(sys, "compType") <- igraph::edge_attr(typed, "compType")
  }
  if ("failing" %in% igraph::graph_attr_names(typed)) {
    igraph::graph_attr(sys, "failing") <- igraph::graph_attr(typed, "failing")
  }
  class(sys) <- c("system", class(sys))
  sys
}

createNetwork <- function(graph, terminals = c("s", "t"), failing = "links", types = NULL, directed = NULL, ...) {
  call_python("createNetwork",
    graph = graph, terminals = terminals, failing = failing, types = types, directed = directed, options = list(...)
  )
}

readSystem <- function(file, terminals = c("s", "t"), failing = "nodes", types = NULL, ...) {
  call_python("readSystem",
    file = path.expand(file), terminals = terminals, failing = failing, types = types, options = list(...)
  )
}

readFaultTree <- function(file, types = "model", ...) {
  call_python("readFaultTree", file = path.expand(file), types = types, options = list(...))
}

print.survsig_gates <- function(x, ...) {
  cat("<system of", length(x$components), "components in", length(x$types), "types, joined by gates>\n")
  invisible(x)
}

data_set_names <- c("cnO2", "cnO3", "sccsO2", "sccsO3", "sccsO4", "sccsO5")

data_set <- function(name) call_python("data_set", name = name)
