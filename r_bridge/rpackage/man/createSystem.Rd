\name{createSystem}
\alias{createSystem}
\alias{setCompTypes}
\title{Make a Block Diagram and Give Its Components Types}
\description{
The nodes of the diagram are components, and the system works while working ones join \code{s} to \code{t}.
}
\usage{
createSystem(..., types = NULL)
setCompTypes(sys, types)
}
\arguments{
\item{\dots}{chains as in \code{\link[igraph]{graph_from_literal}}. \code{--} links two nodes, and \code{1:5} stands for
the two nodes 1 and 5. A name with spaces goes in quotes.}
\item{types}{a named list with the components of each type. Each component needs just one. By default all are
\code{"T1"}.}
\item{sys}{a system, or an igraph graph with nodes \code{s} and \code{t}.}
}
\value{An igraph graph that also has the class \code{system}. Its attribute \code{compType} holds the types. A type
that is put there for \code{s} or \code{t} is ignored. Neither function changes its argument: keep the result.}
\seealso{\code{\link{createNetwork}} for failing links and other terminals.}
\examples{
plant <- createSystem(s -- inlet -- "pump 1":"pump 2" -- t)
setCompTypes(plant, list(valve = "inlet", pump = c("pump 1", "pump 2")))
}
