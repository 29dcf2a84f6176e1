# Times an installed ReliabilityTheory on the tables that inference.py leaves in the working folder.
library(ReliabilityTheory)

signature <- read.csv("signature.csv")
data <- as.list(read.csv("data.csv"))
times <- read.csv("times.csv")$time

bayes <- function() nonParBayesSystemInference(times, signature, data)
sets <- function() nonParBayesSystemInferencePriorSets(times, signature, data, 1, 4, 0.1, 0.9)
best_seconds <- function(task) min(replicate(3, system.time(task())[["elapsed"]]))

results <- data.frame(bayes = bayes(), sets(), Bayes = best_seconds(bayes), PriorSet = best_seconds(sets))
write.csv(results, "results.csv")
