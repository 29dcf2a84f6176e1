library(testthat)
library(survsig)

test_check("survsig")
