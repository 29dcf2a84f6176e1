# Runs one case through ReliabilityTheory. The callbacks match those of ours.py.
function(name, arguments, seed) {
  decay <- 1
  callbacks <- list(
    exponential = rexp,
    cdf = function(y, parameters, ...) pexp(y, parameters$rate),
    pdf = function(y, parameters, ...) dexp(y, parameters$rate),
    draw_lives = function(parameters, t, censoring, ...) {
      levels <- runif(length(censoring))
      earlier <- qexp(levels * pexp(t, parameters$rate), parameters$rate)
      ifelse(censoring < 0, earlier, t + censoring * qexp(levels, parameters$rate))
    },
    draw_rate = function(y, ...) c(rate = rgamma(1, 9 + length(y), 2 + sum(y))),
    draw_rates = function(y, ...) {
      rates <- rgamma(nrow(y), 9 + ncol(y), decay + rowSums(y))
      decay <<- rgamma(1, 4 + 9 * length(rates), 2 + sum(rates))
      list(c(decay = decay), lapply(rates, function(rate) c(rate = rate)))
    }
  )
  peer <- asNamespace("ReliabilityTheory")
  built <- function(given) {
    if (!is.list(given)) {
      return(given)
    }
    switch(c(names(given), "")[1],
      formula = eval(str2lang(sprintf("createSystem(%s, types = given$types)", given$formula)), list(given = given), peer),
      table = peer$computeSystemSurvivalSignature(built(given$table)),
      frame = data.frame(given$frame, check.names = FALSE),
      named = unlist(given$named),
      callback = callbacks[[given$callback]],
      lapply(given, built)
    )
  }
  data_set <- function() {
    lapply(get(utils::data(list = name, package = "ReliabilityTheory", envir = environment())), function(entry) {
      # Built again, since the stored graphs are from another version of igraph.
      graph <- igraph::make_graph(t(igraph::as_edgelist(entry$graph, FALSE)), directed = FALSE)
      entry$graph <- igraph::set_vertex_attr(graph, "name", value = igraph::vertex_attr(entry$graph, "name"))
      entry
    })
  }
  set.seed(seed)
  ready <- lapply(arguments, built)
  sink(nullfile())
  on.exit(sink())
  start <- Sys.time()
  result <- suppressMessages(
    if (!length(ready)) data_set() else if (name == "createSystem") built(arguments[[1]]) else do.call(peer[[name]], ready)
  )
  list(result = result, seconds = as.numeric(Sys.time() - start, units = "secs"))
}
