# A model is only a description, so it can be saved. Python checks it when it is used.

new_model <- function(.model, ...) structure(list(model = .model, ...), class = "survsig_model")

modelDistribution <- function(family, ...) new_model("modelDistribution", family = family, parameters = list(...))

modelPBox <- function(family, ...) new_model("modelPBox", family = family, parameters = list(...))

modelFailure <- function(probability) new_model("modelFailure", probability = probability)

modelFit <- function(data, family = "weibull") new_model("modelFit", data = data, family = family)

modelNPI <- function(data) new_model("modelNPI", data = data)

modelBayes <- function(data, alpha = 1, beta = 1) new_model("modelBayes", data = data, alpha = alpha, beta = beta)

modelPriorSet <- function(data = NULL, strength = c(1, 4), mean = c(0.2, 0.9)) {
  new_model("modelPriorSet", data = data, strength = strength, mean = mean)
}

print.survsig_model <- function(x, ...) {
  parts <- c(unclass(x)[setdiff(names(x), c("model", "data", "parameters"))], x$parameters)
  shown <- sprintf("%s = %s", names(parts), vapply(parts, function(part) deparse(part)[1], ""))
  if ("data" %in% names(x)) shown <- c(paste(NROW(x$data), "units"), shown)
  cat("<", x$model, ": ", paste(shown, collapse = ", "), ">\n", sep = "")
  invisible(x)
}
