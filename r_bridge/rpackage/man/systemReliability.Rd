\name{systemReliability}
\alias{systemReliability}
\alias{componentImportance}
\alias{sampleLifetimes}
\title{Reliability, Importance and Simulated Lifetimes}
\description{Joins a system to models of its components. Types fail independently, and nothing is repaired.}
\usage{
systemReliability(structure, models, times = NULL, level = NULL, ...)
componentImportance(sys, models = NULL, times = NULL, measure = "birnbaum",
                    by = "component", ...)
sampleLifetimes(structure, models, n)
}
\arguments{
\item{structure}{a system, or a table from \code{\link{survivalSignature}}.}
\item{sys}{a system.}
\item{models}{a list of \code{\link{models}} with the types as names, or one model for all.}
\item{times}{by default, spread over nearly all of the system's life; just 0 if no model depends on time.}
\item{level}{the confidence of the limits, 0.95 by default.}
\item{\dots}{\code{memory}, a budget such as \code{"4GB"}. For \code{systemReliability} also \code{method = "bounds"},
with \code{seconds} or \code{width}, which gives guaranteed bounds for a system too large for the exact method.}
\item{measure}{\code{"birnbaum"}, \code{"improvement_potential"}, \code{"criticality"}, \code{"success_criticality"},
\code{"risk_achievement_worth"}, \code{"risk_reduction_worth"}, \code{"fussell_vesely"}, \code{"diagnostic"},
\code{"barlow_proschan"}, or \code{"structural"}, which needs no models.}
\item{by}{\code{"component"} or \code{"type"}.}
\item{n}{the number of systems. Their models must be precise.}
}
\value{
Data frames. That of \code{systemReliability} has the \code{time}, the \code{lower} and \code{upper} probability of working,
and \code{failure_lower} and \code{failure_upper}, which keep all their digits however small. The bounds coincide if the
models are precise. A \code{\link{modelFit}} or a sampled signature adds two-sided confidence limits, as
\code{confidence_lower}, \code{confidence_upper}, \code{confidence_failure_lower} and \code{confidence_failure_upper}.

That of \code{componentImportance} has the \code{component} or \code{type}, the \code{time}, \code{lower} and
\code{upper}; and that of \code{sampleLifetimes} the \code{lifetime}.
}
\examples{
plant <- createSystem(s -- 1 -- 2:3 -- t, types = list(valve = 1, pump = 2:3))
known <- list(valve = 0.999, pump = modelDistribution("weibull", shape = 2, scale = 1000))
systemReliability(plant, known, c(100, 500))
componentImportance(plant, known, 500)
sampleLifetimes(plant, known, 3)
}
