# Times the package that is named on the command line, once it is warm. The script is the same for both.
package <- commandArgs(TRUE)[1]
repeats <- as.integer(commandArgs(TRUE)[2])
library(package, character.only = TRUE)

seconds <- function(task) {
  start <- Sys.time()
  force(task)
  as.numeric(Sys.time() - start, units = "secs")
}

# The nodes fail. s feeds the first column, the last feeds t, and the types alternate like a chessboard.
grid <- function(side) {
  nodes <- matrix(seq_len(side^2), side)
  chains <- c(apply(cbind("s", nodes, "t"), 1, paste, collapse = " -- "), apply(nodes, 2, paste, collapse = " -- "))
  types <- split(nodes, c("A", "B")[(row(nodes) + col(nodes)) %% 2 + 1])
  setCompTypes(do.call(createSystem, lapply(chains, str2lang)), types)
}

table <- computeSystemSurvivalSignature(grid(2))
network <- grid(4)
grid_seconds <- min(replicate(repeats, seconds(table <<- computeSystemSurvivalSignature(network))))
write.csv(data.frame(table, seconds = grid_seconds), "grid.csv")

data(sccsO4)
set.seed(1)
lives <- simulateSystem(sccsO4[[3]]$signature, 50, rexp, rate = 3.14)
draws <- maskedInferenceIIDExponential(lives, sccsO4, 5, 9, 0.5)
chain_seconds <- min(replicate(repeats, seconds(draws <<- maskedInferenceIIDExponential(lives, sccsO4, 2000, 9, 0.5))))
write.csv(data.frame(draws, seconds = chain_seconds), "chain.csv")
