\name{createNetwork}
\alias{createNetwork}
\alias{readSystem}
\title{Networks from Graphs, Tables and Files}
\description{A network works while its terminals are joined by working nodes and links.}
\usage{
createNetwork(graph, terminals = c("s", "t"), failing = "links", types = NULL,
              directed = NULL, ...)
readSystem(file, terminals = c("s", "t"), failing = "nodes", types = NULL, ...)
}
\arguments{
\item{graph}{an igraph graph, or a data frame with a row for each link and its ends in the columns \code{from} and
\code{to}. Nodes without names are numbered from 1. Parallel links are separate components.}
\item{terminals}{two or more nodes, or \code{"all"}. In a directed graph the first must reach the others.}
\item{failing}{\code{"nodes"}, \code{"links"} or \code{"both"}. Named terminals fail only if they are given a type.}
\item{types}{the attribute or column that holds the types, or a named list with the components of each. A link goes by
its \code{name} attribute, as \code{"a--b"}, or as a row of a matrix with two columns.}
\item{directed}{whether links lead one way. By default a graph says so itself, and a table is undirected.}
\item{file}{a formula, a list of links, GraphML or GML; or a fault tree in the Open-PSA or Galileo format.}
\item{\dots}{further arguments of Python's \code{System.from_graph}, such as \code{both_ends = "merge"},
\code{out_of_service = list(status = "open")} or \code{ignore}; and for a file those of \code{read_system}, such as \code{format}, \code{encoding},
\code{header}, \code{directed} or \code{node_names = "label"}.}
}
\value{
A system, as from \code{\link{createSystem}}. The graph's attributes \code{terminals} and \code{failing} record those
choices. A fault tree has no graph, and comes as a list of gates that serves wherever a system does.
}
\examples{
cables <- data.frame(from = c("Oslo", "Oslo", "Bonn"), to = c("Rome", "Bonn", "Rome"),
                     kind = c("sea", "land", "land"))
network <- createNetwork(cables, c("Oslo", "Rome"), types = "kind")
systemReliability(network, list(sea = 0.9, land = 0.99))

file <- tempfile(fileext = ".csv")
write.csv(cables, file, row.names = FALSE)
survivalSignature(readSystem(file, "all", "links", "kind"))
}
