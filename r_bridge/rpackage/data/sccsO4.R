sccsO4 <- survsig:::data_set("sccsO4")
