\name{componentModel}
\alias{componentModel}
\title{Any Model of a Component, by Its Name}
\description{Describes any model that a study file can, with the same names for the model and its parameters.}
\usage{
componentModel(.name, ...)
}
\arguments{
\item{.name}{one of the models below, or a family as in \code{\link{modelDistribution}}.}
\item{\dots}{its parameters, by name. A range is \code{c(lowest, highest)}. \code{data} are failure times, or a
right-censored \code{\link[survival]{Surv}} object.}
}
\details{
\describe{
\item{a family}{its parameters, each a number or a range. \code{"distribution"} takes the family as \code{distribution}.}
\item{\code{"probability"}, \code{"failure_probability"}}{a number or a range of that name.}
\item{\code{"npi"}}{\code{data}.}
\item{\code{"fit"}}{\code{data}, the \code{family}, and optionally a known \code{shape}.}
\item{\code{"posterior"}}{\code{data}, the \code{family}, a prior for each of its parameters, and optionally \code{draws}
and a \code{seed}, which is 0 by default. A prior is a known number, a \code{\link{modelDistribution}}, or
\code{list(between = c(1, 4))}: a lognormal with 95\% of its mass in that range (a normal, for \code{meanlog}).}
\item{\code{"bayes"}}{\code{data}, and optionally \code{alpha} and \code{beta}.}
\item{\code{"prior_set"}}{\code{data}, and the ranges \code{strength} and \code{mean}.}
\item{\code{"weibull_bayes"}}{\code{data}, the known \code{shape}, and the ranges \code{scale} and \code{strength}: the
prior is worth so many failures from a Weibull of that scale.}
\item{\code{"beta_factor"}}{\code{of}, the model of one component, and \code{common_cause}, the share of its hazard that
fails all components of the type at once. \code{common_cause} may also be added to a family, a probability or a fit.}
\item{\code{"alpha_factor"}}{\code{of}, the \code{alpha_factors} of the group, and optionally \code{staggered}.}
\item{\code{"load_sharing"}}{\code{of}, and \code{load_sharing}: the power of the load with which a survivor's hazard grows.}
\item{\code{"standby"}}{\code{mtbf} or the life of one unit as \code{of}, and the number of \code{spares}. Optionally the number
\code{needed}, the \code{dormancy} of a waiting unit, the probability of a \code{switch_failure}, and \code{common_cause}.
With \code{mttr} and an exponential life each failed unit is repaired, optionally by so many \code{crews} for each group.}
\item{\code{"repaired"}}{\code{mtbf} or a life as \code{of}; and \code{mttr}, a fixed \code{repair_time} or a model as
\code{repair}. Optionally \code{crews}, \code{common_cause} and \code{load_sharing}. Its reliability is that of the
system's first failure.}
\item{\code{"proof_tested"}}{\code{mtbf} or a life as \code{of}, and the \code{test_interval}. Optionally
\code{first_test}, \code{test_coverage} with \code{full_test_interval}, \code{diagnostic_coverage}, \code{mttr} and
\code{common_cause}.}
}
}
\value{A description of the model, which is checked when it is used.}
\seealso{\code{\link{models}} has shorter functions for the commonest.}
\examples{
plant <- createSystem(s -- 1 -- 2:3 -- t, types = list(valve = 1, pump = 2:3))
pump <- componentModel("weibull", shape = 2, scale = 10, common_cause = 0.1)
valve <- componentModel("weibull_bayes", data = c(3, 6, 9), shape = 2,
                        scale = c(8, 12), strength = 2)
systemReliability(plant, list(valve = valve, pump = pump), times = c(1, 5))
}
