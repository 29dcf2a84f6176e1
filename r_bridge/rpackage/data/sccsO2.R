sccsO2 <- survsig:::data_set("sccsO2")
