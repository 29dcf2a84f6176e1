sccsO3 <- survsig:::data_set("sccsO3")
