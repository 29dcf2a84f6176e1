# A model is only a description, so it can be saved. Python checks it when it is used.

new_model <- function(.model, ...) structure(list(model = .model, ...), class = "survsig_model")

# The dot keeps R from taking a parameter such as n for the start of this argument's name.
componentModel <- function(.name, ...) new_model("componentModel", name = .name, parameters = list(...))

modelDistribution <- function(family, ...) new_model("modelDistribution", family = family, parameters = list(...))

modelPBox <- function(family, ...) new_model("modelPBox", family = family, parameters = list(...))

modelFailure <- function(probability) new_model("modelFailure", probability = probability)

modelFit <- function(data, family = "weibull", shape = NULL) {
  model <- new_model("modelFit", data = data, family = family)
  model$shape <- shape
  model
}

modelNPI <- function(data) new_model("modelNPI", data = data)

modelBayes <- function(data, alpha = 1, beta = 1) new_model("modelBayes", data = data, alpha = alpha, beta = beta)

modelPriorSet <- function(data = NULL, strength = c(1, 4), mean = c(0.2, 0.9)) {
  new_model("modelPriorSet", data = data, strength = strength, mean = mean)
}

print.survsig_model <- function(x, ...) {
  cat(model_text(x), "\n", sep = "")
  invisible(x)
}

model_text <- function(model) {
  parts <- c(unclass(model)[setdiff(names(model), c("model", "parameters"))], model[["parameters"]])
  is_data <- names(parts) == "data"
  part_text <- function(part) if (inherits(part, "survsig_model")) model_text(part) else deparse(part)[1]
  units <- sprintf("%d units", vapply(parts[is_data], NROW, 0))
  shown <- sprintf("%s = %s", names(parts)[!is_data], vapply(parts[!is_data], part_text, ""))
  paste0("<", model[["model"]], ": ", paste(c(units, shown), collapse = ", "), ">")
}
