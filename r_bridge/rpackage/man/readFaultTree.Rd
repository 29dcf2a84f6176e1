\name{readFaultTree}
\alias{readFaultTree}
\title{Read a Fault Tree with Its Probabilities}
\description{Reads an Open-PSA or a static Galileo file. Each basic event is the failure of a component.}
\usage{readFaultTree(file, types = "model", ...)}
\arguments{
\item{file}{its path.}
\item{types}{\code{"model"} makes one type of the events with equal models, and \code{"event"} a type of each event. A
named list of events must join only those with equal models.}
\item{\dots}{\code{top}, the gate to analyse; \code{format}; and \code{encoding}.}
}
\value{A list of the \code{system} and its \code{\link{models}}, for \code{\link{systemReliability}}.}
\examples{
file <- tempfile(fileext = ".dft")
writeLines(c("toplevel flood;", "flood and pump valve;", "pump lambda=0.001;", "valve prob=0.01;"), file)
tree <- readFaultTree(file)
systemReliability(tree$system, tree$models, times = 100)
}
